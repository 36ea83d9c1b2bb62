/* The operators of an expression, with the numbers that .nl files give them. */
#ifndef IO_EXPRESSIONS_OPERATORS_H
#define IO_EXPRESSIONS_OPERATORS_H

#include <math.h>

/* A condition is 1 or 0, and NaN if it rests on an undefined value. */
#define QPF_COMPARISON(holds) (isunordered(a, b) ? NAN : (holds) ? 1.0 : 0.0)
#define QPF_TRUTH(a) (isnan(a) ? (a) : (a) != 0 ? 1.0 : 0.0)

/* X(name, number, value at the operands a, b and c). */
#define QPF_CHEAP_OPERATORS(X)                                                                     \
    X(OP_PLUS, 0, a + b)                                                                           \
    X(OP_MINUS, 1, a - b)                                                                          \
    X(OP_TIMES, 2, (a) * (b))                                                                      \
    X(OP_EXCESS, 6, a < b ? 0 : a - b)                                                             \
    X(OP_MIN, 11, b < a || isnan(b) ? b : a)                                                       \
    X(OP_MAX, 12, b > a || isnan(b) ? b : a)                                                       \
    X(OP_ABS, 15, fabs(a))                                                                         \
    X(OP_NEGATE, 16, -a)                                                                           \
    X(OP_OR, 20, a == 0 ? QPF_TRUTH(b) : QPF_TRUTH(a))                                             \
    X(OP_AND, 21, a == 0 || isnan(a) ? a : QPF_TRUTH(b))                                           \
    X(OP_BELOW, 22, QPF_COMPARISON(a < b))                                                         \
    X(OP_AT_MOST, 23, QPF_COMPARISON(a <= b))                                                      \
    X(OP_EQUAL, 24, QPF_COMPARISON(a == b))                                                        \
    X(OP_AT_LEAST, 28, QPF_COMPARISON(a >= b))                                                     \
    X(OP_ABOVE, 29, QPF_COMPARISON(a > b))                                                         \
    X(OP_DIFFERS, 30, QPF_COMPARISON(a != b))                                                      \
    X(OP_NOT, 34, 1 - QPF_TRUTH(a))                                                                \
    X(OP_IF, 35, isnan(a) ? a : a != 0 ? b : c)                                                    \
    X(OP_IFF, 73, QPF_COMPARISON((a != 0) == (b != 0)))                                            \
    X(OP_COPY, 100, a)

/* The values of these are kept for the derivatives. */
#define QPF_COSTLY_OPERATORS(X)                                                                    \
    X(OP_DIVIDE, 3, a / b)                                                                         \
    X(OP_REMAINDER, 4, fmod(a, b))                                                                 \
    X(OP_POWER, 5, pow(a, b))                                                                      \
    X(OP_FLOOR, 13, floor(a))                                                                      \
    X(OP_CEIL, 14, ceil(a))                                                                        \
    X(OP_TANH, 37, tanh(a))                                                                        \
    X(OP_TAN, 38, tan(a))                                                                          \
    X(OP_SQRT, 39, sqrt(a))                                                                        \
    X(OP_SINH, 40, sinh(a))                                                                        \
    X(OP_SIN, 41, sin(a))                                                                          \
    X(OP_LOG10, 42, log10(a))                                                                      \
    X(OP_LOG, 43, log(a))                                                                          \
    X(OP_EXP, 44, exp(a))                                                                          \
    X(OP_COSH, 45, cosh(a))                                                                        \
    X(OP_COS, 46, cos(a))                                                                          \
    X(OP_ATANH, 47, atanh(a))                                                                      \
    X(OP_ATAN2, 48, atan2(a, b))                                                                   \
    X(OP_ATAN, 49, atan(a))                                                                        \
    X(OP_ASINH, 50, asinh(a))                                                                      \
    X(OP_ASIN, 51, asin(a))                                                                        \
    X(OP_ACOSH, 52, acosh(a))                                                                      \
    X(OP_ACOS, 53, acos(a))

#define QPF_OPERATORS(X) QPF_CHEAP_OPERATORS(X) QPF_COSTLY_OPERATORS(X)

typedef enum {
#define QPF_AS_NAME(name, number, value) name = (number),
    QPF_OPERATORS(QPF_AS_NAME)
#undef QPF_AS_NAME
    /* These have no operands, or in a call none that are expressions. */
    OP_LITERAL = 101,
    OP_PARAMETER,
    OP_INPUT,
    OP_CALL
} QpfOperator;

static inline int qpf_operator_arity(QpfOperator op)
{
    if (op > OP_COPY)
        return 0;
    if (op == OP_IF)
        return 3;
    return op <= OP_MAX || (op >= OP_OR && op <= OP_DIFFERS) || op == OP_ATAN2 || op == OP_IFF ? 2
                                                                                               : 1;
}

double qpf_operator_apply(QpfOperator op, double a, double b, double c);

#endif
