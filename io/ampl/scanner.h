/* Reads the items of a text or binary .nl file. After the first
 * fault every read returns 0, so that callers need only check `error` in their loops. */
#ifndef IO_AMPL_SCANNER_H
#define IO_AMPL_SCANNER_H

#include <qpfree/base.h>

typedef struct {
    const char *start, *at, *end; /* the bytes end with a NUL */
    gboolean binary, swapped;
    gboolean short_operators, long_integers; /* of 2 and 8 bytes, and not 4 */
    int line;
    GError *error;
} QpfScanner;

/* Records the first fault, with its line or byte. */
void qpf_scan_fail(QpfScanner *s, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* These four read any form of their item. The inline functions below try the usual form first. */
char qpf_scan_any_key(QpfScanner *s);
int qpf_scan_any_integer(QpfScanner *s, const char *what, int least, int most);
int qpf_scan_any_operator(QpfScanner *s);
void qpf_scan_any_line_end(QpfScanner *s);

/* A number, which may be infinite but not NaN. */
double qpf_scan_real(QpfScanner *s);

/* The number after the key n, s or l. */
double qpf_scan_constant(QpfScanner *s, char key);

/* A name, or with `counted` a string that is written LENGTH:TEXT. The caller frees it. */
char *qpf_scan_text(QpfScanner *s, gboolean counted);

/* Whether the line has no more items. */
gboolean qpf_scan_at_line_end(QpfScanner *s);

static inline gboolean qpf_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* The character that begins a line. */
static inline char qpf_scan_key(QpfScanner *s)
{
    return (char)(*s->at > '#' && !s->error ? *s->at++ : qpf_scan_any_key(s));
}

/* An integer of up to nine digits in a text; or −1, with nothing read. */
static inline int qpf_scan_short_integer(QpfScanner *s, int least, int most)
{
    const char *first = s->at + (*s->at == ' '), *at = first;
    int value = 0;
    if (s->binary || s->error)
        return -1;
    for (; qpf_is_digit(*at) && at < first + 9; at++)
        value = 10 * value + (*at - '0');
    if (at == first || (*at != '\n' && *at != ' ' && *at != '\t') || value < least || value > most)
        return -1;
    s->at = at;
    return value;
}

/* An integer in [least, most]; `what` is for the message. */
static inline int qpf_scan_integer(QpfScanner *s, const char *what, int least, int most)
{
    int value = qpf_scan_short_integer(s, least, most);
    return value >= 0 ? value : qpf_scan_any_integer(s, what, least, most);
}

/* The number after the key o. */
static inline int qpf_scan_operator(QpfScanner *s)
{
    int value = qpf_scan_short_integer(s, 0, G_MAXUINT8);
    return value >= 0 ? value : qpf_scan_any_operator(s);
}

/* Passes the rest of a text line, which may hold only a comment. */
static inline void qpf_scan_end_line(QpfScanner *s)
{
    if (*s->at == '\n' && !s->binary && !s->error) {
        s->at++;
        s->line++;
    } else if (!s->binary) {
        qpf_scan_any_line_end(s);
    }
}

#endif
