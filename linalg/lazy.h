/* Libraries that most runs never need are loaded when first used, which halves the start-up time.
 */
#ifndef LINALG_LAZY_H
#define LINALG_LAZY_H

#include <qpfree/base.h>

typedef struct {
    const char *file;
    /* Functions that it defines, and so do other builds of it or of what it needs, such as the
     * parallel ones. If the program has one, the library is bound to its own. NULL ends the list.
     */
    const char *witnesses[4];
    void *handle;
    gboolean is_linked; /* the program links this very build */
    char *failure;
} QpfLazyLibrary;

/* FALSE, with the loader's reason, if it cannot be loaded. Any thread may ask, any number of times.
 */
gboolean qpf_lazy_load(QpfLazyLibrary *library, GError **error);

/* For a library that has been loaded. */
void *qpf_lazy_symbol(QpfLazyLibrary *library, const char *name);

/* Stands for a function or a variable that the library's header declares. */
#define QPF_LAZY(library, name)                                                                    \
    (*__extension__(__typeof__(&(name))) qpf_lazy_symbol(&(library), #name))

#endif
