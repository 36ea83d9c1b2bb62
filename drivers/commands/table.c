#include "drivers/commands/table.h"

#include <math.h>
#include <qpfree/strategy.h>
#include <stdio.h>

enum {
    ROWS_PER_HEADING = 40
};

static void print_number(double value, int width, int digits)
{
    if (isnan(value))
        printf(" %*s", width, "-");
    else
        printf(" %*.*e", width, digits, value);
}

void qpf_table_print_row(QpfCellFunc cell, gconstpointer row, int printed)
{
    if (printed % ROWS_PER_HEADING == 0)
        printf("%5s  %16s %9s %9s %9s %9s %9s %6s %6s\n", "iter", "objective", "violation", "kkt",
               "|d|", "rho", "t", "nf", "ng");
    double phase = cell(row, "phase");
    printf("%5.0f%c", cell(row, "iteration"),
           phase == QPF_PHASE_ONE           ? 'i'
           : phase == QPF_PHASE_RESTORATION ? 'r'
                                            : ' ');
    print_number(cell(row, "f"), 16, 9);
    static const char *const columns[] = {"violation", "kkt", "d_norm", "rho", "t"};
    for (gsize i = 0; i < G_N_ELEMENTS(columns); i++)
        print_number(cell(row, columns[i]), 9, 2);
    printf(" %6.0f %6.0f\n", cell(row, "nf"), cell(row, "ng"));
    (void)fflush(stdout);
}
