#include "core/options/settings.h"

#include <math.h>
#include <string.h>

static const GArray *preset_settings(const QpfRegistry *registry, const char *name)
{
    const QpfPreset *preset = qpf_registry_find(registry, QPF_CATEGORY_PRESETS, name, NULL)->value;
    return preset->settings;
}

void qpf_settings_init(QpfSettings *settings, const QpfOptions *options)
{
    const QpfRegistry *registry = options->registry;
    const QpfSetting *chosen = qpf_setting_find(options->settings, "preset");
    const GArray *base = preset_settings(registry, qpf_core_options[QPF_OPT_PRESET].text);
    *settings =
        (QpfSettings){.registry = registry,
                      .layers = {options->settings,
                                 chosen ? preset_settings(registry, chosen->text) : base, base}};
    for (int i = 0; i < QPF_OPTS; i++) {
        settings->number[i] = qpf_core_options[i].value;
        settings->text[i] = qpf_core_options[i].text;
    }
    for (int layer = QPF_LAYERS - 1; layer >= 0; layer--) {
        for (guint i = 0; i < settings->layers[layer]->len; i++) {
            const QpfSetting *setting = &g_array_index(settings->layers[layer], QpfSetting, i);
            if (setting->core >= 0) {
                settings->number[setting->core] = setting->number;
                settings->text[setting->core] = setting->text;
            }
            if (setting->core == QPF_OPT_STOP)
                settings->text[QPF_KIND_STOPPING] = setting->text;
        }
    }
    settings->number[QPF_OPT_STOP] =
        g_ascii_strcasecmp(settings->text[QPF_KIND_STOPPING], "phi") == 0 ? QPF_STOP_PHI
                                                                          : QPF_STOP_KKT;
}

static const QpfSetting *find_setting(const QpfSettings *settings, const char *key)
{
    for (int layer = 0; layer < QPF_LAYERS; layer++) {
        for (guint i = 0; i < settings->layers[layer]->len; i++) {
            const QpfSetting *setting = &g_array_index(settings->layers[layer], QpfSetting, i);
            if (setting->core < 0 && g_ascii_strcasecmp(setting->key, key) == 0)
                return setting;
        }
    }
    return NULL;
}

gboolean qpf_settings_select(QpfSettings *settings, QpfKind kind, const char *name, GError **error)
{
    const QpfNamed *found = qpf_registry_find(settings->registry, kind, name, error);
    if (!found)
        return FALSE;
    settings->strategy[kind] = found->value;
    for (int layer = 0; layer < QPF_LAYERS; layer++) {
        for (guint i = 0; i < settings->layers[layer]->len; i++) {
            const QpfSetting *given = &g_array_index(settings->layers[layer], QpfSetting, i);
            const QpfOptionSpec *spec =
                given->core < 0 ? qpf_strategy_option(found->value, given->key) : NULL;
            double value;
            if (spec && given == find_setting(settings, given->key) &&
                !qpf_option_parse(spec, given->key, given->text, &value, error))
                return FALSE;
        }
    }
    return TRUE;
}

const QpfOptionSpec *qpf_settings_spec(const QpfSettings *settings, const char *key)
{
    for (int kind = 0; kind < QPF_KINDS; kind++) {
        const QpfVtable *strategy = settings->strategy[kind];
        const QpfOptionSpec *spec = strategy ? qpf_strategy_option(&strategy->base, key) : NULL;
        if (spec)
            return spec;
    }
    const QpfNamed *general =
        qpf_registry_find(settings->registry, QPF_CATEGORY_OPTIONS, key, NULL);
    return general ? general->value : NULL;
}

static int core_index(const QpfOptionSpec *spec)
{
    for (int i = 0; i < QPF_OPTS; i++)
        if (spec == &qpf_core_options[i])
            return i;
    return -1;
}

double qpf_settings_number(const QpfSettings *settings, const char *key)
{
    const QpfOptionSpec *spec = qpf_settings_spec(settings, key);
    if (!spec)
        return NAN;
    int core = core_index(spec);
    if (core == QPF_KIND_SCALING) /* which may also be read as a flag */
        return qpf_flag_value(settings->text[core]) != 0;
    if (core >= 0)
        return settings->number[core];
    const QpfSetting *given = find_setting(settings, key);
    double value = spec->value;
    if (given)
        qpf_option_parse(spec, key, given->text, &value, NULL);
    return value;
}

const char *qpf_settings_text(const QpfSettings *settings, const char *key)
{
    const QpfOptionSpec *spec = qpf_settings_spec(settings, key);
    if (!spec || spec->type != QPF_OPTION_TEXT)
        return NULL;
    int core = core_index(spec);
    if (core >= 0 && core < QPF_KINDS && settings->strategy[core])
        return settings->strategy[core]->base.name;
    if (core >= 0)
        return settings->text[core];
    const QpfSetting *given = find_setting(settings, key);
    return given ? given->text : spec->text;
}

static void add_word(const QpfSettings *settings, GPtrArray *words, const char *key)
{
    const QpfOptionSpec *spec = qpf_settings_spec(settings, key);
    g_autofree char *value = spec->type == QPF_OPTION_TEXT
                                 ? g_strdup(qpf_settings_text(settings, key))
                                 : qpf_option_format(spec, qpf_settings_number(settings, key));
    if (value)
        g_ptr_array_add(words, g_strconcat(key, "=", value, NULL));
}

char **qpf_settings_words(const QpfSettings *settings)
{
    const QpfRegistry *registry = settings->registry;
    GPtrArray *words = g_ptr_array_new();
    /* stop= comes before stopping=, which then prevails if the words are given again. */
    add_word(settings, words, qpf_core_options[QPF_OPT_STOP].name);
    for (int i = 0; i < qpf_registry_count(registry, QPF_CATEGORY_OPTIONS); i++)
        if (i != QPF_OPT_STOP)
            add_word(settings, words, qpf_registry_at(registry, QPF_CATEGORY_OPTIONS, i)->name);
    for (int kind = 0; kind < QPF_KINDS; kind++) {
        const QpfVtable *strategy = settings->strategy[kind];
        for (const QpfOptionSpec *spec = strategy ? strategy->base.options : NULL;
             spec && spec->name; spec++) {
            g_autofree char *key = g_strconcat(qpf_kind_name(kind), ".", spec->name, NULL);
            add_word(settings, words, key);
        }
    }
    for (int layer = 0; layer < QPF_LAYERS; layer++) {
        for (guint i = 0; i < settings->layers[layer]->len; i++) {
            const QpfSetting *given = &g_array_index(settings->layers[layer], QpfSetting, i);
            if (qpf_phase1_key(given->key) && given == find_setting(settings, given->key))
                g_ptr_array_add(words, g_strconcat(given->key, "=", given->text, NULL));
        }
    }
    g_ptr_array_add(words, NULL);
    return (char **)g_ptr_array_free(words, FALSE);
}

QpfOptions *qpf_settings_for_phase1(const QpfSettings *settings)
{
    QpfOptions *options = qpf_options_for((QpfRegistry *)settings->registry);
    qpf_options_set(options, "preset", settings->text[QPF_OPT_PHASE1], NULL);
    const GArray *explicit = settings->layers[0];
    for (guint i = 0; i < explicit->len; i++) {
        const QpfSetting *given = &g_array_index(explicit, QpfSetting, i);
        if (given->core < 0 && !qpf_phase1_key(given->key))
            qpf_options_set(options, given->key, given->text, NULL);
    }
    for (int layer = QPF_LAYERS - 1; layer >= 0; layer--) {
        for (guint i = 0; i < settings->layers[layer]->len; i++) {
            const QpfSetting *given = &g_array_index(settings->layers[layer], QpfSetting, i);
            if (qpf_phase1_key(given->key))
                qpf_options_set(options, qpf_phase1_key(given->key), given->text, NULL);
        }
    }
    /* The auxiliary problem is scaled already, and its strategy ends it before `tol` does. */
    qpf_options_set(options, "scaling", "no", NULL);
    qpf_options_set(options, "tol", "1e-11", NULL);
    return options;
}
