/* The linear algebra for a point that no run holds. */
#ifndef CORE_CERTIFICATE_OWN_SYSTEM_H
#define CORE_CERTIFICATE_OWN_SYSTEM_H

#include "core/certificate/system.h"
#include "core/model/model.h"

#include <qpfree/factor.h>

/* Factorises with `matrix` as M. The caller frees `*factor`, and the rest lives in the model's
 * arena. FALSE, with an error, if it does not fit in memory. */
gboolean qpf_own_system_init(QpfNewtonSystem *system, const QpfModel *model,
                             const QpfMatrix *matrix, QpfFactor **factor, GError **error);

#endif
