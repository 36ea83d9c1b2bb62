#include "io/expressions/operators.h"

double qpf_operator_apply(QpfOperator op, double a, double b, double c)
{
    switch (op) {
#define AS_CASE(name, number, value)                                                               \
    case name:                                                                                     \
        return (value);
        QPF_OPERATORS(AS_CASE)
    default:
        return NAN;
    }
}
