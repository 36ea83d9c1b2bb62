#include "experiments/plan/condition.h"

#include "core/base/text.h"
#include "core/options/option_spec.h"

#include <string.h>

enum {
    EXACT,
    UNITS,
    NOISE,
    NO_DERIVATIVES,
    SINGLE,
    INFEASIBLE,
    PARTS
};

/* A flag takes no level. */
static const QpfOptionSpec parts[PARTS] = {
    [EXACT] = {.name = "exact", QPF_OPTION_FLAG},
    [UNITS] = {.name = "units", QPF_OPTION_REAL, 1e3, 1, 1e12},
    [NOISE] = {.name = "noise", QPF_OPTION_REAL_OPEN, 1e-8, 0, 1},
    [NO_DERIVATIVES] = {.name = "no-derivatives", QPF_OPTION_FLAG},
    [SINGLE] = {.name = "single", QPF_OPTION_FLAG},
    [INFEASIBLE] = {.name = "infeasible", QPF_OPTION_FLAG},
};

static gboolean read_part(char *text, double *values, GError **error)
{
    char *level = strchr(text, ':');
    if (level)
        *level++ = '\0';
    g_strdelimit(g_strstrip(text), "_", '-');
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (int i = 0; i < PARTS; i++) {
        g_ptr_array_add(names, (gpointer)parts[i].name);
        if (g_ascii_strcasecmp(text, parts[i].name) != 0)
            continue;
        values[i] = parts[i].type == QPF_OPTION_FLAG ? TRUE : parts[i].value;
        if (level && parts[i].type == QPF_OPTION_FLAG)
            g_set_error(error, QPF_ERROR, QPF_ERROR_OPTION, "the condition '%s' takes no level",
                        text);
        return !level || (parts[i].type != QPF_OPTION_FLAG &&
                          qpf_option_parse(&parts[i], text, g_strstrip(level), &values[i], error));
    }
    qpf_set_unknown_error(error, QPF_ERROR_OPTION, "condition", text, names);
    return FALSE;
}

gboolean qpf_condition_parse(const char *text, QpfCondition *condition, GError **error)
{
    double values[PARTS] = {0};
    g_auto(GStrv) list = g_regex_split_simple("\\+(?!\\d)", text, 0, 0); /* not that of 1e+6 */
    for (char **part = list; *part; part++)
        if (!read_part(*part, values, error))
            return FALSE;
    *condition = (QpfCondition){values[UNITS], values[NOISE], values[NO_DERIVATIVES] != 0,
                                values[SINGLE] != 0, values[INFEASIBLE] != 0};
    return TRUE;
}
