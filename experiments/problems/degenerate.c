/* Problems that break the usual assumptions at their solution: independent active gradients,
 * strict complementarity, or positive curvature. All start strictly inside. */
#include "small.h"

/* The squared distance to (2, 2). */
static void pull(const QpfTerms *t)
{
    F(SQ(X(1) - 2) + SQ(X(2) - 2));
    DF(2 * (X(1) - 2), 2 * (X(2) - 2));
    HF_DIAGONAL(2, 2);
}

static void twice(const QpfTerms *t)
{
    pull(t);
    double c = SQ(X(1)) + SQ(X(2)) - 2;
    C(c, c);
    for (int i = 1; i <= 2; i++) {
        DC(i, 2 * X(1), 2 * X(2));
        HC_DIAGONAL(i, 2, 2);
    }
}

static void corner(const QpfTerms *t)
{
    pull(t);
    C(X(1) - 1, X(2) - 1, X(1) + 2 * X(2) - 3);
    DC(1, 1);
    DC(2, 0, 1);
    DC(3, 1, 2);
}

static void tangent(const QpfTerms *t)
{
    pull(t);
    C(SQ(X(1)) + SQ(X(2)) - 2, SQ(X(1) + 1) + SQ(X(2) + 1) - 8, X(1) + X(2) - 2);
    DC(1, 2 * X(1), 2 * X(2));
    DC(2, 2 * (X(1) + 1), 2 * (X(2) + 1));
    DC(3, 1, 1);
    HC_DIAGONAL(1, 2, 2);
    HC_DIAGONAL(2, 2, 2);
}

static void weak(const QpfTerms *t)
{
    pull(t);
    C(X(1) - 1, SQ(X(2)) - 4);
    DC(1, 1);
    DC(2, 0, 2 * X(2));
    HC(2, 2, 2, 2);
}

static void pyramid(const QpfTerms *t)
{
    F(0.3 * X(1) - 0.2 * X(2) - X(3));
    DF(0.3, -0.2, -1);
    C(X(3) + X(1) - 1, X(3) - X(1) - 1, X(3) + X(2) - 1, X(3) - X(2) - 1);
    DC(1, 1, 0, 1);
    DC(2, -1, 0, 1);
    DC(3, 0, 1, 1);
    DC(4, 0, -1, 1);
}

static void flat(const QpfTerms *t)
{
    F(SQ(SQ(X(2))) + SQ(SQ(X(3) - X(2))) - X(1));
    double a = X(2), b = X(3) - X(2);
    DF(-1, 4 * a * a * a - 4 * b * b * b, 4 * b * b * b);
    HF_DIAGONAL(0, 12 * (a * a + b * b), 12 * b * b);
    HF(3, 2, -12 * b * b);
    C(X(1) - 1, exp(X(1) - 1) - 1);
    DC(1, 1);
    DC(2, exp(X(1) - 1));
    HC(2, 1, 1, exp(X(1) - 1));
}

static void face(const QpfTerms *t)
{
    F(-X(1) - X(2) - X(3));
    DF(-1, -1, -1);
    C(X(1) + X(2) + X(3) - 1, 2 * (X(1) + X(2) + X(3)) - 2);
    DC(1, 1, 1, 1);
    DC(2, 2, 2, 2);
}

#define OWN(id, text, ...) SMALL(#id, "degenerate", text, id, __VA_ARGS__)

/* n, m, equalities, optimum, start, lower, upper. */
const QpfProblemSpec qpf_problems_degenerate[] = {
    OWN(twice, "the same disc given twice", 2, 2, 0, 2, {-0.5, 0.2}, NULL, NULL),
    OWN(corner, "three active lines in the plane", 2, 3, 0, 2, {-1, 0.5}, NULL, NULL),
    OWN(tangent, "two discs and a line that touch at the solution", 2, 3, 0, 2, {0.3, -0.8}, NULL,
        NULL),
    OWN(weak, "an active constraint with a zero multiplier", 2, 2, 0, 1, {0, 0}, NULL, NULL),
    OWN(pyramid, "a linear programme with four faces at its vertex", 3, 4, 0, -1, {0.5, -0.3, -1},
        NULL, NULL),
    OWN(flat, "a singular Hessian, and parallel active gradients", 3, 2, 0, -1, {0, 1, -0.5}, NULL,
        NULL),
    OWN(face, "a whole face of solutions, given twice", 3, 2, 0, -1, {0.1, 0.2, 0.05},
        LIST(0, 0, 0), NULL),
    {0},
};
