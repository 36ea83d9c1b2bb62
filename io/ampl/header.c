#include "io/ampl/header.h"

#include <string.h>

enum {
    MOST_IN_LINE = 6,
    LITTLE_ENDIAN_IEEE = 1,
    BIG_ENDIAN_IEEE = 2
};
#define OWN_ARITHMETIC (G_BYTE_ORDER == G_LITTLE_ENDIAN ? LITTLE_ENDIAN_IEEE : BIG_ENDIAN_IEEE)

static void scan_format(QpfNlHeader *header, QpfScanner *s)
{
    gboolean known = s->at[0] && strchr("gbzh", g_ascii_tolower(s->at[0])) &&
                     (g_ascii_isdigit(s->at[1]) || g_ascii_isspace(s->at[1]));
    if (!known) {
        gboolean source = strstr(s->at, "var ") || strstr(s->at, "minimize") ||
                          strstr(s->at, "maximize") || strstr(s->at, "param ");
        g_set_error(&s->error, QPF_ERROR, QPF_ERROR_FILE, "%s",
                    s->at == s->end ? "the file is empty"
                    : source        ? "this is not a .nl file but seems to be an AMPL .mod model; "
                                      "translate it with 'ampl -ogNAME NAME.mod'"
                             : "this is not a .nl file: it does not begin with the header g or b");
        return;
    }
    s->at++;
    header->option_count =
        qpf_scan_at_line_end(s) ? 0 : qpf_scan_integer(s, "the number of options", 0, 9);
    for (int i = 0; i < header->option_count; i++)
        header->options[i] =
            qpf_scan_at_line_end(s) ? 0 : qpf_scan_integer(s, "an option", G_MININT, G_MAXINT);
    if (header->options[1] == 3 && !qpf_scan_at_line_end(s))
        header->bound_tolerance = qpf_scan_real(s);
    s->at += strcspn(s->at, "\r\n");
    qpf_scan_end_line(s);
}

static void refuse(QpfScanner *s, double count, const char *what)
{
    if (count > 0 && !s->error)
        g_set_error(&s->error, QPF_ERROR, QPF_ERROR_PROBLEM,
                    "the model has %s (%.0f), which qpfree cannot solve", what, count);
}

/* Each takes at least a byte of the file, which bounds the memory that a header can ask for. */
static void check_claim(QpfScanner *s, double count, const char *what)
{
    if (count > (double)(s->end - s->at) && !s->error)
        g_set_error(&s->error, QPF_ERROR, QPF_ERROR_FILE,
                    "the header claims %.0f %s, but only %ld bytes follow: the file is truncated "
                    "or damaged",
                    count, what, (long)(s->end - s->at));
}

void qpf_nl_header_scan(QpfNlHeader *header, QpfScanner *s)
{
    static const int least[] = {3, 2, 2, 2, 2, 2, 2, 2, 5};
    enum {
        SIZES,
        NONLINEAR,
        FUNCTIONS = 4,
        DISCRETE,
        ENTRIES,
        DEFINED = 8,
        LINES
    };
    int line[LINES][MOST_IN_LINE] = {{0}};
    char letter = g_ascii_tolower(*s->at);
    gboolean binary = letter != 'g';
    *header = (QpfNlHeader){0};
    scan_format(header, s);
    for (int k = 0; k < LINES && !s->error; k++) {
        for (int i = 0; i < MOST_IN_LINE && (i < least[k] || !qpf_scan_at_line_end(s)); i++)
            line[k][i] = qpf_scan_integer(s, "a count in the header", k == SIZES && i == 4 ? -1 : 0,
                                          G_MAXINT);
        qpf_scan_end_line(s);
    }
    double defined = 0, discrete = 0;
    for (int i = 0; i < 5; i++) {
        defined += line[DEFINED][i];
        discrete += line[DISCRETE][i];
    }
    check_claim(s, line[SIZES][0], "variables");
    check_claim(s, line[SIZES][1], "constraints");
    check_claim(s, line[SIZES][2], "objectives");
    check_claim(s, line[FUNCTIONS][1], "imported functions");
    check_claim(s, line[ENTRIES][0], "Jacobian entries");
    check_claim(s, defined, "defined variables");
    if (line[SIZES][0] == 0)
        qpf_scan_fail(s, "the model has no variables");
    double size = defined + line[SIZES][0] + line[SIZES][1] + line[SIZES][2];
    if (s->error || !qpf_memory_check(300 * size + 40 * (double)(s->end - s->at) / (binary ? 2 : 3),
                                      "reading this model", "make it smaller", &s->error))
        return;

    header->n = line[SIZES][0];
    header->m = line[SIZES][1];
    header->objectives = line[SIZES][2];
    header->functions = line[FUNCTIONS][1];
    header->jacobian_entries = line[ENTRIES][0];
    header->gradient_entries = line[ENTRIES][1];
    header->all_defined = (int)defined;
    refuse(s, discrete, "integer or binary variables");
    refuse(s, (double)line[NONLINEAR][2] + line[NONLINEAR][3], "complementarity constraints");
    refuse(s, line[SIZES][5], "logical constraints");
    s->binary = binary;
    s->short_operators = letter == 'z' || letter == 'h';
    s->long_integers = letter == 'h';
    s->swapped = line[FUNCTIONS][2] == LITTLE_ENDIAN_IEEE + BIG_ENDIAN_IEEE - OWN_ARITHMETIC;
}
