/* Small conveniences over HDF5. Functions that return a gboolean or an id give FALSE or a
 * negative id on failure, and accept a negative id, so that calls can be chained. */
#ifndef IO_H5_H
#define IO_H5_H

#include <hdf5.h>
#include <hdf5_hl.h>
#include <qpfree/base.h>

/* configure defines this where HDF5 can be loaded on first use. Elsewhere it is linked. */
#ifdef HDF5_SONAME
#include "io/h5_symbols.h"
#endif

/* Any HDF5 identifier, closed by g_auto. */
typedef hid_t QpfH5;

static inline void qpf_h5_close(QpfH5 id)
{
    if (id >= 0)
        H5Idec_ref(id);
}

G_DEFINE_AUTO_CLEANUP_FREE_FUNC(QpfH5, qpf_h5_close, -1)

/* Must have succeeded before anything else here is used. */
gboolean qpf_h5_load(GError **error);

/* A recursive lock of another user of HDF5 in this process. */
typedef struct {
    void (*use)(gboolean acquire);
    gboolean (*is_held)(void); /* by this thread */
} QpfH5OuterLock;

/* While one is in scope, HDF5 prints no errors in this thread and other threads stay out of it. */
typedef struct {
    H5E_auto2_t handler;
    void *data;
    const QpfH5OuterLock *outer_lock;
} QpfH5Scope;

QpfH5Scope qpf_h5_enter(void);
void qpf_h5_leave(QpfH5Scope *scope);

/* Later scopes hold this lock too. It is borrowed for ever. */
void qpf_h5_set_outer_lock(const QpfH5OuterLock *outer);

/* Whether this thread holds that lock, so that no other thread can use HDF5. */
gboolean qpf_h5_is_held(void);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(QpfH5Scope, qpf_h5_leave)

#define QPF_H5_SCOPE g_auto(QpfH5Scope) h5_scope G_GNUC_UNUSED = qpf_h5_enter()

/* File access in the format of HDF5 1.10 and without locks, which a viewer might hold. */
hid_t qpf_h5_access(void);

/* Opens a file to read, even if other code in this process has it open, with locks. */
hid_t qpf_h5_open(const char *path, unsigned flags, hid_t access);

/* UTF-8 text of a fixed size, or with H5T_VARIABLE of any. */
hid_t qpf_h5_text_type(size_t size);

/* Attributes. Setting one that exists overwrites it in place, which is safe while others read. */
gboolean qpf_h5_set_number(hid_t object, const char *name, double value);
gboolean qpf_h5_set_integer(hid_t object, const char *name, int value);
gboolean qpf_h5_set_text(hid_t object, const char *name, const char *text);
gboolean qpf_h5_set_texts(hid_t object, const char *name, const char *const *texts);

/* Text with room for a later, longer value; one that does not fit is cut. */
gboolean qpf_h5_set_short_text(hid_t object, const char *name, const char *text, guint room);

/* NaN, or NULL, if it is missing or of another type. The caller frees the text. */
double qpf_h5_get_number(hid_t object, const char *name);
char *qpf_h5_get_text(hid_t object, const char *name);

hid_t qpf_h5_group(hid_t parent, const char *name, const char *description);

/* A whole one-dimensional dataset with a description. The caller closes it. */
hid_t qpf_h5_write(hid_t parent, const char *name, const char *description, hid_t type, gsize count,
                   const void *values);
hid_t qpf_h5_write_texts(hid_t parent, const char *name, const char *description,
                         const char *const *texts, gsize count);

/* A one-dimensional dataset of text; NULL if it is not one. The caller frees the list. */
char **qpf_h5_read_texts(hid_t parent, const char *name);

/* The dataset's dimensions, with 1 for those it lacks; FALSE if it has more than three. */
gboolean qpf_h5_shape(hid_t dataset, hsize_t shape[3]);

/* Reads or writes `count` whole rows from `first` on. */
gboolean qpf_h5_read_rows(hid_t dataset, gsize first, gsize count, double *values);
gboolean qpf_h5_write_rows(hid_t dataset, gsize first, gsize count, const double *values);

/* Gives a chunked dataset this many rows. */
gboolean qpf_h5_resize(hid_t dataset, gsize rows);

#endif
