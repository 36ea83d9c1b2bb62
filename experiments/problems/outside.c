/* Problems of Hock and Schittkowski (1981) whose start violates an inequality. */
#include "small.h"

static void hs10(const QpfTerms *t)
{
    F(X(1) - X(2));
    DF(1, -1);
    C(3 * SQ(X(1)) - 2 * X(1) * X(2) + SQ(X(2)) - 1);
    DC(1, 6 * X(1) - 2 * X(2), 2 * X(2) - 2 * X(1));
    HC_DIAGONAL(1, 6, 2);
    HC(1, 2, 1, -2);
}

static void hs11(const QpfTerms *t)
{
    F(SQ(X(1) - 5) + SQ(X(2)) - 25);
    DF(2 * (X(1) - 5), 2 * X(2));
    HF_DIAGONAL(2, 2);
    C(SQ(X(1)) - X(2));
    DC(1, 2 * X(1), -1);
    HC(1, 1, 1, 2);
}

static void hs18(const QpfTerms *t)
{
    F(0.01 * SQ(X(1)) + SQ(X(2)));
    DF(0.02 * X(1), 2 * X(2));
    HF_DIAGONAL(0.02, 2);
    C(25 - X(1) * X(2), 25 - SQ(X(1)) - SQ(X(2)));
    DC(1, -X(2), -X(1));
    DC(2, -2 * X(1), -2 * X(2));
    HC(1, 2, 1, -1);
    HC_DIAGONAL(2, -2, -2);
}

static void hs21(const QpfTerms *t)
{
    F(0.01 * SQ(X(1)) + SQ(X(2)) - 100);
    DF(0.02 * X(1), 2 * X(2));
    HF_DIAGONAL(0.02, 2);
    C(10 - 10 * X(1) + X(2));
    DC(1, -10, 1);
}

static void hs22(const QpfTerms *t)
{
    F(SQ(X(1) - 2) + SQ(X(2) - 1));
    DF(2 * (X(1) - 2), 2 * (X(2) - 1));
    HF_DIAGONAL(2, 2);
    C(X(1) + X(2) - 2, SQ(X(1)) - X(2));
    DC(1, 1, 1);
    DC(2, 2 * X(1), -1);
    HC(2, 1, 1, 2);
}

static void hs64(const QpfTerms *t)
{
    double a = 1 / X(1), b = 1 / X(2), c = 1 / X(3);
    F(5 * X(1) + 50000 * a + 20 * X(2) + 72000 * b + 10 * X(3) + 144000 * c);
    DF(5 - 50000 * a * a, 20 - 72000 * b * b, 10 - 144000 * c * c);
    HF_DIAGONAL(100000 * a * a * a, 144000 * b * b * b, 288000 * c * c * c);
    C(4 * a + 32 * b + 120 * c - 1);
    DC(1, -4 * a * a, -32 * b * b, -120 * c * c);
    HC_DIAGONAL(1, 8 * a * a * a, 64 * b * b * b, 240 * c * c * c);
}

static void hs65(const QpfTerms *t)
{
    double difference = X(1) - X(2), sum = (X(1) + X(2) - 10) / 9;
    F(SQ(difference) + 9 * SQ(sum) + SQ(X(3) - 5));
    DF(2 * sum + 2 * difference, 2 * sum - 2 * difference, 2 * (X(3) - 5));
    HF_DIAGONAL(2 + 2.0 / 9, 2 + 2.0 / 9, 2);
    HF(2, 1, 2.0 / 9 - 2);
    C(SQ(X(1)) + SQ(X(2)) + SQ(X(3)) - 48);
    DC(1, 2 * X(1), 2 * X(2), 2 * X(3));
    HC_DIAGONAL(1, 2, 2, 2);
}

#define HS(number, ...) HOCK_SCHITTKOWSKI("outside", number, __VA_ARGS__)

/* n, m, equalities, optimum, start, lower, upper. */
const QpfProblemSpec qpf_problems_outside[] = {
    HS(10, 2, 1, 0, -1, {-10, 10}, NULL, NULL),
    HS(11, 2, 1, 0, -8.498464223, {4.9, 0.1}, NULL, NULL),
    HS(18, 2, 2, 0, 5, {2, 2}, LIST(2, 0), LIST(50, 50)),
    HS(21, 2, 1, 0, -99.96, {-1, -1}, LIST(2, -50), LIST(50, 50)),
    HS(22, 2, 2, 0, 1, {2, 2}, NULL, NULL),
    HS(64, 3, 1, 0, 6299.842428, {1, 1, 1}, LIST(1e-5, 1e-5, 1e-5), NULL),
    HS(65, 3, 1, 0, 0.9535288567, {-5, 5, 0}, LIST(-4.5, -4.5, -5), LIST(4.5, 4.5, 5)),
    {0},
};
