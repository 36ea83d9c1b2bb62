/* Giving names to strategies, presets and problems, from a plugin or from a program. */
#ifndef QPFREE_REGISTRY_H
#define QPFREE_REGISTRY_H

#include <qpfree/options.h>
#include <qpfree/strategy.h>

G_BEGIN_DECLS

typedef struct QpfRegistry QpfRegistry;

/* A problem, or a family of problems that `NAME:SIZE` selects from. */
typedef struct QpfProblemSpec {
    gsize size; /* sizeof(QpfProblemSpec) */
    const char *name;
    const char *help;
    const char *set; /* optional: a name that selects several problems in an experiment */
    int default_size, min_size, max_size; /* all 0 unless it is a family */

    /* Returns a new problem, or NULL with an error. */
    QpfProblem *(*create)(const struct QpfProblemSpec *spec, int size, GError **error);
    gconstpointer data; /* for `create` */
} QpfProblemSpec;

/* The registry in which these options, and later copies of them, look names up. It is owned by
 * the options; what is added to it is seen by no others. */
QPF_API QpfRegistry *qpf_options_registry(QpfOptions *options);

/* Adds a strategy, given the `base` of its vtable, whose strings and options are borrowed for
 * ever. FALSE if its name is taken or an entry is missing. */
QPF_API gboolean qpf_registry_add_strategy(QpfRegistry *registry, const QpfStrategy *strategy,
                                           GError **error);

/* Adds a preset: key=value words on top of the default preset. The strings are copied. FALSE if
 * its name is taken or a word is wrong. */
QPF_API gboolean qpf_registry_add_preset(QpfRegistry *registry, const char *name, const char *help,
                                         const char *words, GError **error);

/* Adds a problem or a family, borrowed for ever. FALSE if its name is taken. */
QPF_API gboolean qpf_registry_add_problem(QpfRegistry *registry, const QpfProblemSpec *spec,
                                          GError **error);

/* Changes only if compiled plugins can no longer work. */
#define QPF_ABI_VERSION 1

/* Grows with each release that adds to the API. A plugin loads in its own and in later ones. */
#define QPF_ABI_REVISION 2

/* What a plugin exports, under the name qpf_plugin. */
typedef struct {
    int abi_version, abi_revision;
    gboolean (*init)(QpfRegistry *registry, GError **error);
} QpfPlugin;

/* Makes a shared object a plugin, whose function `init` registers what it offers. */
#define QPF_PLUGIN(init)                                                                           \
    G_BEGIN_DECLS                                                                                  \
    extern QPF_API const QpfPlugin qpf_plugin;                                                     \
    G_END_DECLS                                                                                    \
    const QpfPlugin qpf_plugin = {QPF_ABI_VERSION, QPF_ABI_REVISION, init}

G_END_DECLS

#endif
