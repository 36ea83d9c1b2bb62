/* Checks of an NCP function, on a grid of points. */
#ifndef DRIVERS_PLUGIN_CHECK_NCP_H
#define DRIVERS_PLUGIN_CHECK_NCP_H

#include "drivers/plugin/check/spy.h"

void qpf_spy_on_ncp(gpointer state);

#endif
