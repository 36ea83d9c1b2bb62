/* The 19 problems of the paper's Table 1, from Hock and Schittkowski, "Test Examples for Nonlinear
 * Programming Codes" (1981). Five of the book's starts lie on the boundary; the set hs19 moves
 * them inside by 0.01, and the set boundary keeps them. */
#include "small.h"

#define ROOT3 1.7320508075688772

static void hs1(const QpfTerms *t)
{
    F(100 * SQ(X(2) - SQ(X(1))) + SQ(1 - X(1)));
    DF(-400 * X(1) * (X(2) - SQ(X(1))) - 2 * (1 - X(1)), 200 * (X(2) - SQ(X(1))));
    HF_DIAGONAL(1200 * SQ(X(1)) - 400 * X(2) + 2, 200);
    HF(2, 1, -400 * X(1));
}

static void hs3(const QpfTerms *t)
{
    F(X(2) + 1e-5 * SQ(X(2) - X(1)));
    DF(-2e-5 * (X(2) - X(1)), 1 + 2e-5 * (X(2) - X(1)));
    HF_DIAGONAL(2e-5, 2e-5);
    HF(2, 1, -2e-5);
}

static void hs4(const QpfTerms *t)
{
    F(SQ(X(1) + 1) * (X(1) + 1) / 3 + X(2));
    DF(SQ(X(1) + 1), 1);
    HF(1, 1, 2 * (X(1) + 1));
}

static void hs5(const QpfTerms *t)
{
    double sum = X(1) + X(2), difference = X(1) - X(2);
    F(sin(sum) + SQ(difference) - 1.5 * X(1) + 2.5 * X(2) + 1);
    DF(cos(sum) + 2 * difference - 1.5, cos(sum) - 2 * difference + 2.5);
    HF_DIAGONAL(2 - sin(sum), 2 - sin(sum));
    HF(2, 1, -2 - sin(sum));
}

static void hs12(const QpfTerms *t)
{
    F(0.5 * SQ(X(1)) + SQ(X(2)) - X(1) * X(2) - 7 * X(1) - 7 * X(2));
    DF(X(1) - X(2) - 7, 2 * X(2) - X(1) - 7);
    HF_DIAGONAL(1, 2);
    HF(2, 1, -1);
    C(4 * SQ(X(1)) + SQ(X(2)) - 25);
    DC(1, 8 * X(1), 2 * X(2));
    HC_DIAGONAL(1, 8, 2);
}

static void hs24(const QpfTerms *t)
{
    double k = 1 / (27 * ROOT3), a = X(1) - 3, b = X(2);
    F(k * (SQ(a) - 9) * SQ(b) * b);
    DF(2 * k * a * SQ(b) * b, 3 * k * (SQ(a) - 9) * SQ(b));
    HF_DIAGONAL(2 * k * SQ(b) * b, 6 * k * (SQ(a) - 9) * b);
    HF(2, 1, 6 * k * a * SQ(b));
    C(X(2) - X(1) / ROOT3, -X(1) - ROOT3 * X(2), X(1) + ROOT3 * X(2) - 6);
    DC(1, -1 / ROOT3, 1);
    DC(2, -1, -ROOT3);
    DC(3, 1, ROOT3);
}

static void volume(const QpfTerms *t)
{
    F(-X(1) * X(2) * X(3));
    DF(-X(2) * X(3), -X(1) * X(3), -X(1) * X(2));
    HF(2, 1, -X(3));
    HF(3, 1, -X(2));
    HF(3, 2, -X(1));
}

static void hs29(const QpfTerms *t)
{
    volume(t);
    C(SQ(X(1)) + 2 * SQ(X(2)) + 4 * SQ(X(3)) - 48);
    DC(1, 2 * X(1), 4 * X(2), 8 * X(3));
    HC_DIAGONAL(1, 2, 4, 8);
}

static void hs30(const QpfTerms *t)
{
    F(SQ(X(1)) + SQ(X(2)) + SQ(X(3)));
    DF(2 * X(1), 2 * X(2), 2 * X(3));
    HF_DIAGONAL(2, 2, 2);
    C(1 - SQ(X(1)) - SQ(X(2)));
    DC(1, -2 * X(1), -2 * X(2));
    HC_DIAGONAL(1, -2, -2);
}

static void hs31(const QpfTerms *t)
{
    F(9 * SQ(X(1)) + SQ(X(2)) + 9 * SQ(X(3)));
    DF(18 * X(1), 2 * X(2), 18 * X(3));
    HF_DIAGONAL(18, 2, 18);
    C(1 - X(1) * X(2));
    DC(1, -X(2), -X(1));
    HC(1, 2, 1, -1);
}

static void hs33(const QpfTerms *t)
{
    F((X(1) - 1) * (X(1) - 2) * (X(1) - 3) + X(3));
    DF(3 * SQ(X(1)) - 12 * X(1) + 11, 0, 1);
    HF(1, 1, 6 * X(1) - 12);
    C(SQ(X(1)) + SQ(X(2)) - SQ(X(3)), 4 - SQ(X(1)) - SQ(X(2)) - SQ(X(3)));
    DC(1, 2 * X(1), 2 * X(2), -2 * X(3));
    DC(2, -2 * X(1), -2 * X(2), -2 * X(3));
    HC_DIAGONAL(1, 2, 2, -2);
    HC_DIAGONAL(2, -2, -2, -2);
}

static void hs34(const QpfTerms *t)
{
    F(-X(1));
    DF(-1);
    C(exp(X(1)) - X(2), exp(X(2)) - X(3));
    DC(1, exp(X(1)), -1);
    DC(2, 0, exp(X(2)), -1);
    HC(1, 1, 1, exp(X(1)));
    HC(2, 2, 2, exp(X(2)));
}

static void hs35(const QpfTerms *t)
{
    F(9 - 8 * X(1) - 6 * X(2) - 4 * X(3) + 2 * SQ(X(1)) + 2 * SQ(X(2)) + SQ(X(3)) +
      2 * X(1) * X(2) + 2 * X(1) * X(3));
    DF(4 * X(1) + 2 * X(2) + 2 * X(3) - 8, 2 * X(1) + 4 * X(2) - 6, 2 * X(1) + 2 * X(3) - 4);
    HF_DIAGONAL(4, 4, 2);
    HF(2, 1, 2);
    HF(3, 1, 2);
    C(X(1) + X(2) + 2 * X(3) - 3);
    DC(1, 1, 1, 2);
}

static void hs36(const QpfTerms *t)
{
    volume(t);
    C(X(1) + 2 * X(2) + 2 * X(3) - 72);
    DC(1, 1, 2, 2);
}

static void hs37(const QpfTerms *t)
{
    volume(t);
    C(X(1) + 2 * X(2) + 2 * X(3) - 72, -X(1) - 2 * X(2) - 2 * X(3));
    DC(1, 1, 2, 2);
    DC(2, -1, -2, -2);
}

static void hs43(const QpfTerms *t)
{
    double a = X(1), b = X(2), c = X(3), d = X(4);
    F(a * a + b * b + 2 * c * c + d * d - 5 * a - 5 * b - 21 * c + 7 * d);
    DF(2 * a - 5, 2 * b - 5, 4 * c - 21, 2 * d + 7);
    HF_DIAGONAL(2, 2, 4, 2);
    C(a * a + b * b + c * c + d * d + a - b + c - d - 8,
      a * a + 2 * b * b + c * c + 2 * d * d - a - d - 10,
      2 * a * a + b * b + c * c + 2 * a - b - d - 5);
    DC(1, 2 * a + 1, 2 * b - 1, 2 * c + 1, 2 * d - 1);
    DC(2, 2 * a - 1, 4 * b, 2 * c, 4 * d - 1);
    DC(3, 4 * a + 2, 2 * b - 1, 2 * c, -1);
    HC_DIAGONAL(1, 2, 2, 2, 2);
    HC_DIAGONAL(2, 2, 4, 2, 4);
    HC_DIAGONAL(3, 4, 2, 2);
}

static void hs44(const QpfTerms *t)
{
    F(X(1) - X(2) - X(3) - X(1) * X(3) + X(1) * X(4) + X(2) * X(3) - X(2) * X(4));
    DF(1 - X(3) + X(4), X(3) - X(4) - 1, X(2) - X(1) - 1, X(1) - X(2));
    HF(3, 1, -1);
    HF(4, 1, 1);
    HF(3, 2, 1);
    HF(4, 2, -1);
    C(X(1) + 2 * X(2) - 8, 4 * X(1) + X(2) - 12, 3 * X(1) + 4 * X(2) - 12, 2 * X(3) + X(4) - 8,
      X(3) + 2 * X(4) - 8, X(3) + X(4) - 5);
    DC(1, 1, 2);
    DC(2, 4, 1);
    DC(3, 3, 4);
    DC(4, 0, 0, 2, 1);
    DC(5, 0, 0, 1, 2);
    DC(6, 0, 0, 1, 1);
}

static void hs76(const QpfTerms *t)
{
    F(SQ(X(1)) + 0.5 * SQ(X(2)) + SQ(X(3)) + 0.5 * SQ(X(4)) - X(1) * X(3) + X(3) * X(4) - X(1) -
      3 * X(2) + X(3) - X(4));
    DF(2 * X(1) - X(3) - 1, X(2) - 3, 2 * X(3) - X(1) + X(4) + 1, X(4) + X(3) - 1);
    HF_DIAGONAL(2, 1, 2, 1);
    HF(3, 1, -1);
    HF(4, 3, 1);
    C(X(1) + 2 * X(2) + X(3) + X(4) - 5, 3 * X(1) + X(2) + 2 * X(3) - X(4) - 4,
      1.5 - X(2) - 4 * X(3));
    DC(1, 1, 2, 1, 1);
    DC(2, 3, 1, 2, -1);
    DC(3, 0, -1, -4);
}

static void hs100(const QpfTerms *t)
{
    double fifth4 = SQ(SQ(X(5)));
    F(SQ(X(1) - 10) + 5 * SQ(X(2) - 12) + SQ(SQ(X(3))) + 3 * SQ(X(4) - 11) +
      10 * fifth4 * SQ(X(5)) + 7 * SQ(X(6)) + SQ(SQ(X(7))) - 4 * X(6) * X(7) - 10 * X(6) -
      8 * X(7));
    DF(2 * (X(1) - 10), 10 * (X(2) - 12), 4 * SQ(X(3)) * X(3), 6 * (X(4) - 11), 60 * fifth4 * X(5),
       14 * X(6) - 4 * X(7) - 10, 4 * SQ(X(7)) * X(7) - 4 * X(6) - 8);
    HF_DIAGONAL(2, 10, 12 * SQ(X(3)), 6, 300 * fifth4, 14, 12 * SQ(X(7)));
    HF(7, 6, -4);
    C(2 * SQ(X(1)) + 3 * SQ(SQ(X(2))) + X(3) + 4 * SQ(X(4)) + 5 * X(5) - 127,
      7 * X(1) + 3 * X(2) + 10 * SQ(X(3)) + X(4) - X(5) - 282,
      23 * X(1) + SQ(X(2)) + 6 * SQ(X(6)) - 8 * X(7) - 196,
      4 * SQ(X(1)) + SQ(X(2)) - 3 * X(1) * X(2) + 2 * SQ(X(3)) + 5 * X(6) - 11 * X(7));
    DC(1, 4 * X(1), 12 * SQ(X(2)) * X(2), 1, 8 * X(4), 5);
    DC(2, 7, 3, 20 * X(3), 1, -1);
    DC(3, 23, 2 * X(2), 0, 0, 0, 12 * X(6), -8);
    DC(4, 8 * X(1) - 3 * X(2), 2 * X(2) - 3 * X(1), 4 * X(3), 0, 0, 5, -11);
    HC_DIAGONAL(1, 4, 36 * SQ(X(2)), 0, 8);
    HC(2, 3, 3, 20);
    HC_DIAGONAL(3, 0, 2, 0, 0, 0, 12);
    HC_DIAGONAL(4, 8, 2, 4);
    HC(4, 2, 1, -3);
}

static void hs113(const QpfTerms *t)
{
    F(SQ(X(1)) + SQ(X(2)) + X(1) * X(2) - 14 * X(1) - 16 * X(2) + SQ(X(3) - 10) + 4 * SQ(X(4) - 5) +
      SQ(X(5) - 3) + 2 * SQ(X(6) - 1) + 5 * SQ(X(7)) + 7 * SQ(X(8) - 11) + 2 * SQ(X(9) - 10) +
      SQ(X(10) - 7) + 45);
    DF(2 * X(1) + X(2) - 14, 2 * X(2) + X(1) - 16, 2 * (X(3) - 10), 8 * (X(4) - 5), 2 * (X(5) - 3),
       4 * (X(6) - 1), 10 * X(7), 14 * (X(8) - 11), 4 * (X(9) - 10), 2 * (X(10) - 7));
    HF_DIAGONAL(2, 2, 2, 8, 2, 4, 10, 14, 4, 2);
    HF(2, 1, 1);
    C(4 * X(1) + 5 * X(2) - 3 * X(7) + 9 * X(8) - 105, 10 * X(1) - 8 * X(2) - 17 * X(7) + 2 * X(8),
      -8 * X(1) + 2 * X(2) + 5 * X(9) - 2 * X(10) - 12,
      3 * SQ(X(1) - 2) + 4 * SQ(X(2) - 3) + 2 * SQ(X(3)) - 7 * X(4) - 120,
      5 * SQ(X(1)) + 8 * X(2) + SQ(X(3) - 6) - 2 * X(4) - 40,
      0.5 * SQ(X(1) - 8) + 2 * SQ(X(2) - 4) + 3 * SQ(X(5)) - X(6) - 30,
      SQ(X(1)) + 2 * SQ(X(2) - 2) - 2 * X(1) * X(2) + 14 * X(5) - 6 * X(6),
      -3 * X(1) + 6 * X(2) + 12 * SQ(X(9) - 8) - 7 * X(10));
    DC(1, 4, 5, 0, 0, 0, 0, -3, 9);
    DC(2, 10, -8, 0, 0, 0, 0, -17, 2);
    DC(3, -8, 2, 0, 0, 0, 0, 0, 0, 5, -2);
    DC(4, 6 * (X(1) - 2), 8 * (X(2) - 3), 4 * X(3), -7);
    DC(5, 10 * X(1), 8, 2 * (X(3) - 6), -2);
    DC(6, X(1) - 8, 4 * (X(2) - 4), 0, 0, 6 * X(5), -1);
    DC(7, 2 * X(1) - 2 * X(2), 4 * (X(2) - 2) - 2 * X(1), 0, 0, 14, -6);
    DC(8, -3, 6, 0, 0, 0, 0, 0, 0, 24 * (X(9) - 8), -7);
    HC_DIAGONAL(4, 6, 8, 4);
    HC_DIAGONAL(5, 10, 0, 2);
    HC_DIAGONAL(6, 1, 4, 0, 0, 6);
    HC_DIAGONAL(7, 2, 4);
    HC(7, 2, 1, -2);
    HC(8, 9, 9, 24);
}

static const double zeros[QPF_SMALL_MAX];

#define HS(number, ...) HOCK_SCHITTKOWSKI("hs19", number, __VA_ARGS__)
#define BOOK(number, ...)                                                                          \
    SMALL("hs" #number "-book", "boundary",                                                        \
          "hs" #number " from the book's start, on the boundary", hs##number, __VA_ARGS__)

/* n, m, equalities, optimum, start, lower, upper. */
const QpfProblemSpec qpf_problems_hs19[] = {
    HS(1, 2, 0, 0, 0, {-2, 1}, LIST(-INF, -1.5), NULL),
    HS(3, 2, 0, 0, 0, {10, 1}, LIST(-INF, 0), NULL),
    HS(4, 2, 0, 0, 8.0 / 3, {1.125, 0.125}, LIST(1, 0), NULL),
    HS(5, 2, 0, 0, -1.91322295498, {0, 0}, LIST(-1.5, -3), LIST(4, 3)),
    HS(12, 2, 1, 0, -30, {0, 0}, NULL, NULL),
    HS(24, 2, 3, 0, -1, {1, 0.5}, zeros, NULL),
    HS(29, 3, 1, 0, -22.627416998, {1, 1, 1}, NULL, NULL),
    HS(30, 3, 1, 0, 1, {1.01, 1, 1}, LIST(1, -10, -10), LIST(10, 10, 10)),
    HS(31, 3, 1, 0, 6, {1.01, 1.01, 0.99}, LIST(-10, 1, -10), LIST(10, 10, 1)),
    HS(33, 3, 2, 0, -4.58578643763, {0.01, 0.01, 3}, zeros, LIST(INF, INF, 5)),
    HS(34, 3, 2, 0, -0.834032445248, {0.01, 1.05, 2.9}, zeros, LIST(100, 100, 10)),
    HS(35, 3, 1, 0, 1.0 / 9, {0.5, 0.5, 0.5}, zeros, NULL),
    HS(36, 3, 1, 0, -3300, {10, 10, 10}, zeros, LIST(20, 11, 42)),
    HS(37, 3, 2, 0, -3456, {10, 10, 10}, zeros, LIST(42, 42, 42)),
    HS(43, 4, 3, 0, -44, {0, 0, 0, 0}, NULL, NULL),
    HS(44, 4, 6, 0, -15, {0.01, 0.01, 0.01, 0.01}, zeros, NULL),
    HS(76, 4, 3, 0, -4.68181818182, {0.5, 0.5, 0.5, 0.5}, zeros, NULL),
    HS(100, 7, 4, 0, 680.630057374, {1, 2, 0, 4, 0, 1, 1}, NULL, NULL),
    HS(113, 10, 8, 0, 24.3062090682, {2, 3, 5, 5, 1, 2, 7, 3, 6, 10}, NULL, NULL),
    BOOK(30, 3, 1, 0, 1, {1, 1, 1}, LIST(1, -10, -10), LIST(10, 10, 10)),
    BOOK(31, 3, 1, 0, 6, {1, 1, 1}, LIST(-10, 1, -10), LIST(10, 10, 1)),
    BOOK(33, 3, 2, 0, -4.58578643763, {0, 0, 3}, zeros, LIST(INF, INF, 5)),
    BOOK(34, 3, 2, 0, -0.834032445248, {0, 1.05, 2.9}, zeros, LIST(100, 100, 10)),
    BOOK(44, 4, 6, 0, -15, {0, 0, 0, 0}, zeros, NULL),
    {0},
};
