/* The test behind `optimal`, `acceptable` and `infeasible`, for a point from any solver.
 * docs/certificate.md states it. */
#ifndef QPFREE_CERTIFICATE_H
#define QPFREE_CERTIFICATE_H

#include <qpfree/options.h>

G_BEGIN_DECLS

typedef enum {
    QPF_CONDITION_NONE,
    QPF_CONDITION_STATIONARITY, /* 1: ∇f + H d + Jᵀy + z = 0 */
    QPF_CONDITION_FEASIBILITY,  /* 2: the constraints hold */
    QPF_CONDITION_GAIN,         /* 3: f can fall by no more than the threshold */
    QPF_CONDITION_SLACK,        /* 4: d at most doubles any slack */
    QPF_CONDITION_CURVATURE,    /* 5: the point is no saddle */
} QpfConditionNumber;

/* All is in the user's units. Only the library makes one, so it can grow at its end. */
typedef struct {
    QpfConditionNumber failed; /* QPF_CONDITION_NONE if the point is certified */
    char *message;             /* the verdict in words, with the value and its threshold */
    double tol;                /* at which it was tested */
    double error;              /* the least tolerance at which conditions 2 and 3 hold; or, if
                                  another fails, tol times the factor by which it does */
    double objective;          /* f at x; NaN if that is too far outside */
    double gain, threshold;    /* how much f might still improve, and how much is allowed */
    double variation;          /* Δ: what f changes by if each x_j moves by max(|x_j|, X_j) */
    double noise;              /* measured in f; 0 if it was not */
    double secant;             /* ϱ: the share of its slope that f keeps near the boundary */
    double second_order;       /* 1 if condition 5 holds, 0 if not, NaN if it was not tested */
    int n, m;
    double *x;              /* n: the point, moved strictly inside the inequalities if it was not */
    double *step;           /* n: d; at a saddle, a direction of negative curvature */
    double *hessian_step;   /* n: H d, exact or as measured */
    double *gradient_error; /* n: of finite differences; 0 if the gradient is given */
    double *sizes;          /* n: the recorded sizes X */
    double *curvature;      /* n: D, the diagonal of H or a lower estimate of it */
    double *multipliers;    /* m + n: y and then z, with the signs of a result's */
} QpfCertificate;

/* Tests the n values of x. `multipliers` are m estimates, which it improves, or NULL to have them
 * found. Of the options, which may be NULL, it reads `tol`, `second_order` and those of finite
 * differences. f is evaluated only strictly inside the inequalities, which are widened to hold x if
 * they have no interior near it. The caller owns the result; NULL, with an error, on bad input. */
QPF_API QpfCertificate *qpf_certify(const QpfProblem *problem, const double *x,
                                    const double *multipliers, const QpfOptions *options,
                                    GError **error);

/* "stationarity", "feasibility", "gain", "slack", "curvature" or "none"; a static string. */
QPF_API const char *qpf_condition_number_name(QpfConditionNumber condition);

/* Frees a certificate; NULL is allowed. */
QPF_API void qpf_certificate_free(QpfCertificate *certificate);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(QpfCertificate, qpf_certificate_free)

G_END_DECLS

#endif
