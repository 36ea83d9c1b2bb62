/* qpfree: feasible methods for nonlinear optimisation. This header includes the whole API. */
#ifndef QPFREE_QPFREE_H
#define QPFREE_QPFREE_H

#include <qpfree/certificate.h>
#include <qpfree/factor.h>
#include <qpfree/nl.h>
#include <qpfree/registry.h>
#include <qpfree/solver.h>
#include <qpfree/trace.h>

#endif
