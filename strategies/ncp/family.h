/* The family ψ(s, μ) = √((s − μ)² + λ s μ) − s − μ of Kanzow and Kleinmichel, 0 < λ < 4, of which
 * λ = 2 is the Fischer-Burmeister function. */
#ifndef STRATEGIES_NCP_FAMILY_H
#define STRATEGIES_NCP_FAMILY_H

#include <math.h>

/* a / r − 1, where r² = a² + rest, without cancellation. */
static inline double qpf_ratio_less_one(double a, double r, double rest)
{
    return a > 0 ? -rest / (r * (r + a)) : a / r - 1;
}

static inline double qpf_family_evaluate(double lambda, double s, double mu, double *by_s,
                                         double *by_mu)
{
    double r = sqrt((s - mu) * (s - mu) + lambda * s * mu), k = lambda * (4 - lambda) / 4;
    if (r == 0) { /* the limit along s = μ, which is the paper's choice */
        *by_s = *by_mu = sqrt(lambda) / 2 - 1;
        return 0;
    }
    *by_s = qpf_ratio_less_one(s + (lambda / 2 - 1) * mu, r, k * mu * mu);
    *by_mu = qpf_ratio_less_one(mu + (lambda / 2 - 1) * s, r, k * s * s);
    return s + mu > 0 ? (lambda - 4) * s * mu / (r + s + mu) : r - s - mu;
}

/* η = −√(−2γ) for λ = 2; the other factor keeps −η/ξ → s/μ for every λ. */
static inline void qpf_family_weights(double lambda, double s, double mu, double *xi, double *eta)
{
    double by_s, gamma;
    qpf_family_evaluate(lambda, s, mu, &by_s, &gamma);
    *xi = -by_s;
    *eta = -sqrt(-2 * gamma * (4 - lambda) / lambda);
}

#endif
