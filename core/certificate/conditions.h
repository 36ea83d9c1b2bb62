/* The five conditions of docs/certificate.md, as formulas. They evaluate and solve nothing.
 *
 * A pair (d, λ) with λ >= 0 and ∇f + H d + ∇G λ = 0 is dual feasible for the quadratic model at x,
 * so that model can fall by at most dᵀH d + Σ λ_i s_i + Σ |λ_i h_i|. */
#ifndef CORE_CERTIFICATE_CONDITIONS_H
#define CORE_CERTIFICATE_CONDITIONS_H

#include "core/model/model.h"

#include <qpfree/certificate.h>

/* A point with a pair, in the units of the model's form. The model's first derivatives are those of
 * the point. */
typedef struct {
    QpfModel *model;
    const QpfPoint *point;
    const double *gradient; /* n: ∇f */
    double tol;
    double *lambda, *change; /* rows: λ and ∇Gᵀd */
    double *d, *hd;          /* n: d and H d */
    double *curvature;       /* n: D >= 0 */
    double secant;           /* ϱ */
    double *work;            /* n + constraints */
    gboolean is_exacting;    /* allow a tenth as much for multipliers that cancel */
} QpfCandidate;

typedef struct {
    QpfConditionNumber failed; /* the first that does */
    int where;                 /* its variable for condition 1, and its row for 2 and 4 */
    double value, limit;       /* the two sides of its inequality */
    double error, gain, threshold;
    double equality_error;     /* the part of the error that is condition 2's */
    gboolean needs_resolution; /* condition 3 holds only by the resolution of x, so ϱ matters */
} QpfVerdict;

/* The recorded size X_j. */
double qpf_recorded_size(const QpfForm *form, int j);

/* max(|x_j|, X_j / 1000), and 0 for a fixed variable. */
double qpf_candidate_size(const QpfCandidate *self, int j);

/* max(|x_j|, X_j, 1). */
double qpf_candidate_reach(const QpfCandidate *self, int j);

/* |∇g_i|ᵀ size. */
double qpf_candidate_terms(const QpfCandidate *self, int row);

/* The larger of the measured noise of f and its rounding error. */
double qpf_candidate_noise(const QpfCandidate *self);

/* Conditions 2 and 3, for a pair whose dᵀH d is given. They read λ and D. */
QpfVerdict qpf_conditions_primal(const QpfCandidate *self, double dhd);

/* Conditions 1 to 4. It first makes λ >= 0, and lets a bound take up any entry of the residual that
 * is too large. */
QpfVerdict qpf_conditions_all(const QpfCandidate *self);

/* Notes a condition value <= limit. */
void qpf_verdict_require(QpfVerdict *verdict, double tol, QpfConditionNumber condition, int where,
                         double value, double limit);

#endif
