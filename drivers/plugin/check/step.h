/* Checks of the kinds that compute a step. */
#ifndef DRIVERS_PLUGIN_CHECK_STEP_H
#define DRIVERS_PLUGIN_CHECK_STEP_H

#include "drivers/plugin/check/spy.h"

/* If the vtable is of such a kind, replaces its entries by ones that check the subject's. */
void qpf_spy_on_step(QpfVtable *spy);

#endif
