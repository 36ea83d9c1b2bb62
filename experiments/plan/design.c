#include "experiments/plan/design.h"

#include "core/base/text.h"
#include "experiments/plan/variant.h"

#include <string.h>

enum {
    MOST_VARIANTS = 200000
};

typedef struct {
    QpfPlan *plan;
    const QpfIni *ini;
    GStringChunk *text;
    GHashTable *named; /* the words of each variant so far, by its name in lower case */
    GPtrArray *names;
    GArray *baseline;
} Design;

static GArray *new_words(const GArray *from)
{
    GArray *words = g_array_new(FALSE, FALSE, sizeof(QpfWord));
    return from ? g_array_append_vals(words, from->data, from->len) : words;
}

static void append(const Design *self, GArray *words, const char *section, const char *key,
                   const char *value)
{
    QpfWord word = {g_string_chunk_insert_const(self->text, section),
                    g_string_chunk_insert_const(self->text, key),
                    g_string_chunk_insert_const(self->text, value)};
    g_array_append_val(words, word);
}

static gboolean has_solver(const GArray *words)
{
    for (guint i = 0; i < words->len; i++)
        if (strcmp(g_array_index(words, QpfWord, i).key, "solver") == 0)
            return TRUE;
    return FALSE;
}

/* Options mean nothing to another solver, so none passes from one to the other. */
static const GArray *parent_of(const Design *self, const char *section, GError **error)
{
    g_autofree char *parent = qpf_ini_value(self->ini, section, "extends");
    if (!parent) {
        gboolean external = g_key_file_has_key(self->ini->keys, section, "solver", NULL);
        return external || !self->baseline || has_solver(self->baseline) ? NULL : self->baseline;
    }
    g_autofree char *lower = g_utf8_casefold(parent, -1);
    const GArray *words = g_hash_table_lookup(self->named, lower);
    if (!words) {
        qpf_set_unknown_error(error, QPF_ERROR_OPTION, "earlier variant", parent, self->names);
        qpf_ini_locate_error(self->ini, section, "extends", error);
    }
    return words;
}

static gboolean add_named(Design *self, const char *section, const char *name, GError **error)
{
    g_autofree char *lower = g_utf8_casefold(name, -1);
    if (g_hash_table_contains(self->named, lower))
        return qpf_ini_fail(self->ini, section, NULL, error, "there is a variant '%s' already",
                            name);
    GArray *words = new_words(parent_of(self, section, error));
    g_hash_table_insert(self->named, g_steal_pointer(&lower), words);
    g_ptr_array_add(self->names, g_string_chunk_insert(self->text, name));
    g_auto(GStrv) keys = g_key_file_get_keys(self->ini->keys, section, NULL, NULL);
    for (char **key = keys; keys && *key; key++) {
        g_autofree char *value = qpf_ini_value(self->ini, section, *key);
        if (strcmp(*key, "extends") != 0 && (self->baseline || strcmp(*key, "name") != 0))
            append(self, words, section, *key, value);
    }
    if (!self->baseline)
        self->baseline = words;
    return !*error && qpf_plan_add_variant(self->plan, self->ini, name, words, 0, error);
}

/* The values of a factor; * stands for every strategy of a kind. */
static char **levels_of(const Design *self, const char *section, const char *key, GError **error)
{
    g_auto(GStrv) levels = qpf_ini_list(self->ini, section, key, error);
    if (!levels)
        return NULL;
    if (!*levels) {
        qpf_ini_fail(self->ini, section, key, error, "'%s' needs some values", key);
        return NULL;
    }
    for (char **level = levels; !*error && *level; level++)
        if (g_strv_contains((const char *const *)level + 1, *level))
            qpf_ini_fail(self->ini, section, key, error, "the value '%s' is listed twice", *level);
    if (*error)
        return NULL;
    const QpfRegistry *registry = self->plan->library->registry;
    for (int kind = 0; kind < QPF_KINDS && strcmp(*levels, "*") == 0 && !levels[1]; kind++) {
        if (strcmp(key, qpf_kind_name(kind)) != 0)
            continue;
        g_autoptr(GStrvBuilder) all = g_strv_builder_new();
        for (int i = 0; i < qpf_registry_count(registry, kind); i++)
            if (!((const QpfStrategy *)qpf_registry_at(registry, kind, i)->value)->choose)
                g_strv_builder_add(all, qpf_registry_at(registry, kind, i)->name);
        return g_strv_builder_end(all);
    }
    return g_steal_pointer(&levels);
}

/* Adds every combination of the levels of `count` factors, on top of the baseline. */
static gboolean add_product(const Design *self, const char *section, char **keys, guint count,
                            GError **error)
{
    g_autoptr(GPtrArray) factors = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    double total = count > 0;
    for (guint f = 0; f < count; f++) {
        char **levels = levels_of(self, section, keys[f], error);
        if (!levels)
            return FALSE;
        g_ptr_array_add(factors, levels);
        total *= g_strv_length(levels);
    }
    if (total > MOST_VARIANTS)
        return qpf_ini_fail(self->ini, section, NULL, error,
                            "this makes %.0f variants; the most is %d", total, MOST_VARIANTS);
    for (guint combination = 0; combination < total; combination++) {
        g_autoptr(GArray) words = new_words(self->baseline);
        g_autoptr(GString) name = g_string_new(NULL);
        for (guint f = 0, period = (guint)total; f < count; f++) {
            char **levels = factors->pdata[f];
            period /= g_strv_length(levels);
            const char *level = levels[combination / period % g_strv_length(levels)];
            append(self, words, section, keys[f], level);
            g_string_append_printf(name, "%s%s=%s", f ? " " : "", keys[f], level);
        }
        if (!qpf_plan_add_variant(self->plan, self->ini, name->str, words, count > 1 ? count : 0,
                                  error))
            return FALSE;
    }
    return TRUE;
}

static gboolean add_section(Design *self, const char *section, GError **error)
{
    gsize count = 0;
    g_auto(GStrv) keys = g_key_file_get_keys(self->ini->keys, section, &count, NULL);
    if (g_str_has_prefix(section, "variant "))
        return add_named(self, section, section + strlen("variant "), error);
    if (strcmp(section, "grid") == 0)
        return add_product(self, section, keys, count, error);
    for (gsize f = 0; f < count && strcmp(section, "one-at-a-time") == 0; f++)
        if (!add_product(self, section, keys + f, 1, error))
            return FALSE;
    return TRUE;
}

gboolean qpf_plan_add_variants(QpfPlan *plan, const QpfIni *ini, GError **error)
{
    g_autoptr(GStringChunk) text = g_string_chunk_new(4096);
    g_autoptr(GHashTable) named =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_array_unref);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    Design self = {plan, ini, text, named, names, NULL};
    g_autofree char *name = qpf_ini_value(ini, "baseline", "name");
    gboolean ok = add_named(&self, "baseline", name && *name ? name : "baseline", error);
    g_auto(GStrv) sections = g_key_file_get_groups(ini->keys, NULL);
    for (char **section = sections; *section && ok; section++)
        ok = add_section(&self, *section, error);
    return ok;
}
