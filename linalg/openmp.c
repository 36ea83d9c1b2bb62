#include "linalg/openmp.h"

#include <dlfcn.h>
#include <glib.h>
#include <link.h>

enum {
    OMP_PAUSE_SOFT = 1
};

static int add_name(struct dl_phdr_info *library, size_t size G_GNUC_UNUSED, void *names)
{
    g_ptr_array_add(names, g_strdup(library->dlpi_name));
    return 0;
}

/* Python's wheels each carry a copy under a name of their own, so every library is asked. */
void qpf_openmp_prepare_fork(void)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    dl_iterate_phdr(add_name, names);
    for (guint i = 0; i < names->len; i++) {
        void *library = dlopen(names->pdata[i], RTLD_LAZY | RTLD_NOLOAD);
        if (!library)
            continue;
        void (*set_threads)(int);
        int (*pause)(int); /* from OpenMP 5 */
        *(void **)&set_threads = dlsym(library, "omp_set_num_threads");
        *(void **)&pause = dlsym(library, "omp_pause_resource_all");
        if (set_threads)
            set_threads(1);
        if (pause)
            pause(OMP_PAUSE_SOFT);
        dlclose(library);
    }
}
