/* The ten lines that begin a .nl file. */
#ifndef IO_AMPL_HEADER_H
#define IO_AMPL_HEADER_H

#include "io/ampl/scanner.h"

typedef struct {
    /* What a .sol file must repeat. */
    int option_count, options[9];
    double bound_tolerance; /* present when options[1] is 3 */
    int n, m;
    int objective; /* the index of the one that is solved, or -1 */

    int objectives, functions;
    int jacobian_entries, gradient_entries;
    int all_defined; /* variables */
} QpfNlHeader;

/* Reads and checks the header, and sets the scanner up for the rest. Models of a kind that cannot
 * be solved are refused with QPF_ERROR_PROBLEM. */
void qpf_nl_header_scan(QpfNlHeader *header, QpfScanner *s);

#endif
