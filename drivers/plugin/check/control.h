/* Checks of the kinds that steer a run: scaling, acceptance, regularisation, stopping, feasibility
 * and the working set. */
#ifndef DRIVERS_PLUGIN_CHECK_CONTROL_H
#define DRIVERS_PLUGIN_CHECK_CONTROL_H

#include "drivers/plugin/check/spy.h"

/* If the vtable is of such a kind, replaces its entries by ones that check the subject's. */
void qpf_spy_on_control(QpfVtable *spy);

#endif
