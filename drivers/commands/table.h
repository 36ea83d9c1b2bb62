/* The table of iterations, for a running solve and for a trace alike. */
#ifndef DRIVERS_COMMANDS_TABLE_H
#define DRIVERS_COMMANDS_TABLE_H

#include <glib.h>

typedef double (*QpfCellFunc)(gconstpointer row, const char *column);

/* Prints a row, after the headings if `printed` rows call for them. */
void qpf_table_print_row(QpfCellFunc cell, gconstpointer row, int printed);

#endif
