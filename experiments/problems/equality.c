/* Problems of Hock and Schittkowski (1981) with equalities. */
#include "small.h"

static void hs6(const QpfTerms *t)
{
    F(SQ(1 - X(1)));
    DF(2 * (X(1) - 1));
    HF(1, 1, 2);
    C(10 * (X(2) - SQ(X(1))));
    DC(1, -20 * X(1), 10);
    HC(1, 1, 1, -20);
}

static void hs7(const QpfTerms *t)
{
    double u = 1 + SQ(X(1));
    F(log(u) - X(2));
    DF(2 * X(1) / u, -1);
    HF(1, 1, (4 - 2 * u) / SQ(u));
    C(SQ(u) + SQ(X(2)) - 4);
    DC(1, 4 * X(1) * u, 2 * X(2));
    HC_DIAGONAL(1, 12 * u - 8, 2);
}

static void hs14(const QpfTerms *t)
{
    F(SQ(X(1) - 2) + SQ(X(2) - 1));
    DF(2 * (X(1) - 2), 2 * (X(2) - 1));
    HF_DIAGONAL(2, 2);
    C(0.25 * SQ(X(1)) + SQ(X(2)) - 1, X(1) - 2 * X(2) + 1);
    DC(1, 0.5 * X(1), 2 * X(2));
    DC(2, 1, -2);
    HC_DIAGONAL(1, 0.5, 2);
}

static void hs27(const QpfTerms *t)
{
    double valley = X(2) - SQ(X(1));
    F(0.01 * SQ(X(1) - 1) + SQ(valley));
    DF(0.02 * (X(1) - 1) - 4 * X(1) * valley, 2 * valley);
    HF_DIAGONAL(0.02 - 4 * valley + 8 * SQ(X(1)), 2);
    HF(2, 1, -4 * X(1));
    C(X(1) + SQ(X(3)) + 1);
    DC(1, 1, 0, 2 * X(3));
    HC(1, 3, 3, 2);
}

static void hs28(const QpfTerms *t)
{
    double a = X(1) + X(2), b = X(2) + X(3);
    F(SQ(a) + SQ(b));
    DF(2 * a, 2 * (a + b), 2 * b);
    HF_DIAGONAL(2, 4, 2);
    HF(2, 1, 2);
    HF(3, 2, 2);
    C(X(1) + 2 * X(2) + 3 * X(3) - 1);
    DC(1, 1, 2, 3);
}

static void hs39(const QpfTerms *t)
{
    F(-X(1));
    DF(-1);
    C(X(2) - SQ(X(1)) * X(1) - SQ(X(3)), SQ(X(1)) - X(2) - SQ(X(4)));
    DC(1, -3 * SQ(X(1)), 1, -2 * X(3));
    DC(2, 2 * X(1), -1, 0, -2 * X(4));
    HC_DIAGONAL(1, -6 * X(1), 0, -2);
    HC_DIAGONAL(2, 2, 0, 0, -2);
}

static void hs42(const QpfTerms *t)
{
    F(SQ(X(1) - 1) + SQ(X(2) - 2) + SQ(X(3) - 3) + SQ(X(4) - 4));
    DF(2 * (X(1) - 1), 2 * (X(2) - 2), 2 * (X(3) - 3), 2 * (X(4) - 4));
    HF_DIAGONAL(2, 2, 2, 2);
    C(X(1) - 2, SQ(X(3)) + SQ(X(4)) - 2);
    DC(1, 1);
    DC(2, 0, 0, 2 * X(3), 2 * X(4));
    HC_DIAGONAL(2, 0, 0, 2, 2);
}

static void hs71(const QpfTerms *t)
{
    double a = X(1), b = X(2), c = X(3), d = X(4);
    F(a * d * (a + b + c) + c);
    DF(d * (2 * a + b + c), a * d, a * d + 1, a * (a + b + c));
    HF(1, 1, 2 * d);
    HF(2, 1, d);
    HF(3, 1, d);
    HF(4, 1, 2 * a + b + c);
    HF(4, 2, a);
    HF(4, 3, a);
    C(25 - a * b * c * d, a * a + b * b + c * c + d * d - 40);
    DC(1, -b * c * d, -a * c * d, -a * b * d, -a * b * c);
    DC(2, 2 * a, 2 * b, 2 * c, 2 * d);
    for (int j = 2; j <= 4; j++)
        for (int k = 1; k < j; k++)
            HC(1, j, k, -a * b * c * d / (X(j) * X(k)));
    HC_DIAGONAL(2, 2, 2, 2, 2);
}

/* Wächter and Biegler's example, on which Newton steps alone stop at a bound. */
static void blocked(const QpfTerms *t)
{
    F(X(1));
    DF(1);
    C(SQ(X(1)) - X(2) - 1, X(1) - X(3) - 0.5);
    DC(1, 2 * X(1), -1);
    DC(2, 1, 0, -1);
    HC_DIAGONAL(1, 2);
}

#define HS(number, ...) HOCK_SCHITTKOWSKI("equality", number, __VA_ARGS__)

/* n, m, equalities, optimum, start, lower, upper. */
const QpfProblemSpec qpf_problems_equality[] = {
    HS(6, 2, 1, 1, 0, {-1.2, 1}, NULL, NULL),
    HS(7, 2, 1, 1, -1.7320508076, {2, 2}, NULL, NULL),
    HS(14, 2, 2, 1, 1.3934649807, {2, 2}, NULL, NULL),
    HS(27, 3, 1, 1, 0.04, {2, 2, 2}, NULL, NULL),
    HS(28, 3, 1, 1, 0, {-4, 1, 1}, NULL, NULL),
    HS(39, 4, 2, 2, -1, {2, 2, 2, 2}, NULL, NULL),
    HS(42, 4, 2, 2, 13.857864376, {1, 1, 1, 1}, NULL, NULL),
    HS(71, 4, 2, 1, 17.0140173, {1, 5, 5, 1}, LIST(1, 1, 1, 1), LIST(5, 5, 5, 5)),
    SMALL("blocked", "restoration", "equalities that Newton steps alone cannot meet", blocked, 3, 2,
          2, 1, {-2, 3, 1}, LIST(-INF, 0, 0), NULL),
    {0},
};
