#include "drivers/plugin/check/spy.h"

#include <string.h>

QpfSpy qpf_spy;

void qpf_spy_expect(const char *property, gboolean holds, const QpfIterate *it, const char *format,
                    ...)
{
    int index = 0;
    while (index < qpf_spy.count && strcmp(qpf_spy.properties[index], property) != 0)
        index++;
    qpf_spy.properties[index] = property;
    qpf_spy.count = MAX(qpf_spy.count, index + 1);
    if (holds || qpf_spy.failures[index])
        return;
    GString *text = g_string_new(NULL);
    va_list arguments;
    va_start(arguments, format);
    g_string_vprintf(text, format, arguments);
    va_end(arguments);
    if (it) {
        g_string_append_printf(text, "; %s, iteration %d, x =", qpf_spy.run, COUNT(ITERATION));
        for (int j = 0; j < COUNT(VARIABLES); j++)
            g_string_append_printf(text, " %.8g", VECTOR(X)[j]);
    }
    qpf_spy.failures[index] = g_string_free(text, FALSE);
}
