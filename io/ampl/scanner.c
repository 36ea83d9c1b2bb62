#include "io/ampl/scanner.h"

#include <float.h>
#include <math.h>
#include <string.h>

void qpf_scan_fail(QpfScanner *s, const char *format, ...)
{
    if (s->error)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments),
                    *valid = g_utf8_make_valid(cause, -1);
    va_end(arguments);
    g_set_error(&s->error, QPF_ERROR, QPF_ERROR_FILE, "%s %ld: %s", s->binary ? "byte" : "line",
                s->binary ? (long)(s->at - s->start) : (long)s->line, valid);
}

static gboolean has(QpfScanner *s, gsize bytes)
{
    if ((gsize)(s->end - s->at) < bytes)
        qpf_scan_fail(s, "the file ends too early; it is truncated");
    return !s->error;
}

static void read_bytes(QpfScanner *s, gpointer value, gsize size)
{
    if (!has(s, size))
        return;
    for (gsize i = 0; i < size; i++)
        ((char *)value)[i] = s->at[s->swapped ? size - 1 - i : i];
    s->at += size;
}

gboolean qpf_scan_at_line_end(QpfScanner *s)
{
    while (*s->at == ' ' || *s->at == '\t')
        s->at++;
    return s->at == s->end || *s->at == '\n' || *s->at == '\r' || *s->at == '#';
}

char qpf_scan_any_key(QpfScanner *s)
{
    while (!s->binary && s->at < s->end && qpf_scan_at_line_end(s) && s->at < s->end && !s->error)
        qpf_scan_end_line(s);
    char key = 0;
    read_bytes(s, &key, 1);
    return key;
}

static gboolean begin_item(QpfScanner *s, const char *what)
{
    if (qpf_scan_at_line_end(s) && has(s, 1))
        qpf_scan_fail(s, "%s is missing", what);
    return !s->error;
}

static void end_item(QpfScanner *s, const char *end, const char *what)
{
    if (end == s->at || (end < s->end && !g_ascii_isspace(*end) && *end != '#' && *end != ':'))
        qpf_scan_fail(s, "'%.*s' is not %s", (int)MIN(strcspn(s->at, " \t\r\n"), 30), s->at, what);
    else
        s->at = end;
}

static gint64 read_integer(QpfScanner *s, gsize size)
{
    union {
        gint16 two;
        gint32 four;
        gint64 eight;
    } stored = {.eight = 0};
    read_bytes(s, &stored, size);
    return size == sizeof stored.two    ? stored.two
           : size == sizeof stored.four ? stored.four
                                        : stored.eight;
}

/* `size` is that of a binary one. */
static int scan_integer(QpfScanner *s, gsize size, const char *what, int least, int most)
{
    gint64 value = 0;
    if (s->binary) {
        value = read_integer(s, size);
    } else if (begin_item(s, what)) {
        const char *digits = s->at + (*s->at == '-'), *end = digits;
        for (; g_ascii_isdigit(*end) && value < G_MAXINT64 / 20; end++)
            value = 10 * value + (*end - '0');
        value = *s->at == '-' ? -value : value;
        end_item(s, end > digits ? end : s->at, "an integer");
    }
    if (value < least || value > most)
        qpf_scan_fail(s, "%s %" G_GINT64_FORMAT " is out of range (%d to %d)", what, value, least,
                      most);
    return s->error ? 0 : (int)value;
}

int qpf_scan_any_integer(QpfScanner *s, const char *what, int least, int most)
{
    return scan_integer(s, s->long_integers ? sizeof(gint64) : sizeof(gint32), what, least, most);
}

int qpf_scan_any_operator(QpfScanner *s)
{
    return scan_integer(s, s->short_operators ? sizeof(gint16) : sizeof(gint32), "the operator", 0,
                        G_MAXUINT8);
}

/* digits / 10^places, rounded correctly; or NaN if that takes more work. */
static double divide(guint64 digits, int places)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (places < 0 || places >= (int)G_N_ELEMENTS(powers))
        return NAN;
    if (digits >> DBL_MANT_DIG == 0)
        return (double)digits / powers[places];
    /* Rounding twice is right unless the first result is halfway between two doubles. */
    long double wide = (long double)digits / powers[places];
    double value = (double)wide;
    long double mirror = value + 2 * (wide - value);
    return LDBL_MANT_DIG >= 64 && (mirror == value || mirror != (double)mirror) ? value : NAN;
}

/* Most numbers in a model have at most 19 digits, and a small exponent. Returns where the number
 * ends, or NULL if it is not of that sort. */
static const char *read_short_decimal(const char *text, double *value)
{
    const char *first = text + (*text == '-'), *at = first, *point = NULL;
    guint64 digits = 0;
    for (; qpf_is_digit(*at) || (*at == '.' && !point); at++) {
        if (*at == '.')
            point = at;
        else if (digits < G_MAXUINT64 / 10 - 1)
            digits = 10 * digits + (*at - '0');
        else
            return NULL;
    }
    gint64 places = point ? at - point - 1 : 0;
    if (at - first == (point != NULL) || places > G_MAXINT8)
        return NULL;
    if (at[0] == 'e' && at[1] == '-' && qpf_is_digit(at[2]) && qpf_is_digit(at[3])) {
        places += 10 * (at[2] - '0') + at[3] - '0';
        at += 4;
    }
    *value = divide(digits, (int)places) * (*text == '-' ? -1 : 1);
    return (*at == '\n' || g_ascii_isspace(*at)) && !isnan(*value) ? at : NULL;
}

double qpf_scan_real(QpfScanner *s)
{
    double value = 0;
    const char *next =
        s->binary || s->error ? NULL : read_short_decimal(s->at + (*s->at == ' '), &value);
    if (next) {
        s->at = next;
        return value;
    }
    if (s->binary) {
        read_bytes(s, &value, sizeof value);
    } else if (begin_item(s, "a number")) {
        char *end;
        value = g_ascii_strtod(s->at, &end);
        end_item(s, end, "a number with a decimal point");
    }
    if (isnan(value))
        qpf_scan_fail(s, "a number is NaN");
    return s->error ? 0 : value;
}

double qpf_scan_constant(QpfScanner *s, char key)
{
    if (!s->binary || key == 'n')
        return qpf_scan_real(s);
    return (double)read_integer(s, key == 'l' ? sizeof(gint32) : sizeof(gint16));
}

char *qpf_scan_text(QpfScanner *s, gboolean counted)
{
    gsize length = 0;
    if (counted)
        length = qpf_scan_integer(s, "the length of a string", 0, G_MAXINT);
    else if (s->binary)
        length = scan_integer(s, sizeof(gint32), "the length of a name", 0, G_MAXINT);
    else if (begin_item(s, "a name"))
        length = strcspn(s->at, " \t\r\n");
    if (!s->binary && counted && has(s, 1))
        s->at++;
    if (!has(s, length))
        return g_strdup("");
    s->at += length;
    return g_strndup(s->at - length, length);
}

void qpf_scan_any_line_end(QpfScanner *s)
{
    if (s->binary || s->error)
        return;
    if (!qpf_scan_at_line_end(s))
        qpf_scan_fail(s, "unexpected '%.*s'", (int)MIN(strcspn(s->at, "\r\n"), 30), s->at);
    while (s->at < s->end && *s->at != '\n' && *s->at != '\r')
        s->at++;
    /* Without its end, a last line might be the first digits of a longer number. */
    if (s->at == s->end)
        qpf_scan_fail(s,
                      "the last line has no line break: the file is truncated, or needs one added");
    else
        s->at += s->at[0] == '\r' && s->at[1] == '\n' ? 2 : 1;
    s->line++;
}
