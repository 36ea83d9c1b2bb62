/* K by MUMPS, with every row of J in the border. Pivoting keeps the digits that forming JᵀWJ would
 * lose, and the number of negative pivots tells whether K is positive definite. */
#include "linalg/factor.h"
#include "linalg/lazy.h"

#include <dmumps_c.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

/* The sequential build has stand-ins for MPI, under MPI's own names. */
static QpfLazyLibrary mumps = {.file = MUMPS_SONAME,
                               .witnesses = {"dmumps_c", "mpi_init_", "MPI_Init"}};

/* Its Fortran modules keep state that all instances share. */
static pthread_mutex_t mumps_lock = PTHREAD_MUTEX_INITIALIZER;

/* The numbers of its manual. */
#define ICNTL(i) icntl[(i)-1]
#define CNTL(i) cntl[(i)-1]
#define INFOG(i) infog[(i)-1]
enum {
    JOB_CREATE = -1,
    JOB_DESTROY = -2,
    JOB_ANALYSE = 1,
    JOB_FACTORISE = 2,
    JOB_SOLVE = 3,
    SEQUENTIAL = -987654,
    SYMMETRIC = 2,
    ORDER_BY_QAMD = 6, /* the others are not repeatable, or slow with dense rows */
    SCALE_EACH_TIME = 7,
    SHORT_OF_INTEGERS = -8,
    SHORT_OF_REALS = -9
};

/* A pivot must be this share of its column; or the second, once a solve has been inaccurate. */
static const double LOOSE_THRESHOLD = 1e-6, STRICT_THRESHOLD = 1e-2;

enum {
    MAX_ENLARGEMENTS = 8 /* of the workspace, which delayed pivots outgrow */
};

typedef struct {
    DMUMPS_STRUC_C id;
    gboolean analysed;
    gsize count;   /* of entries listed so far */
    double *scale; /* of each row and column */
} Indefinite;

static gboolean run(Indefinite *self, int job)
{
    self->id.job = job;
    pthread_mutex_lock(&mumps_lock);
    QPF_LAZY(mumps, dmumps_c)(&self->id);
    pthread_mutex_unlock(&mumps_lock);
    return self->id.INFOG(1) >= 0;
}

static void indefinite_free(gpointer backend)
{
    Indefinite *self = backend;
    gpointer arrays[] = {self->id.irn, self->id.jcn, self->id.a, self->scale};
    run(self, JOB_DESTROY);
    for (gsize i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_free(arrays[i]);
    g_free(self);
}

static void put(Indefinite *self, int row, int length, const int *columns, const double *values,
                double factor)
{
    for (int p = 0; p < length; p++, self->count++) {
        self->id.irn[self->count] = row + 1;
        self->id.jcn[self->count] = (columns ? columns[p] : p) + 1;
        self->id.a[self->count] = factor * values[p];
    }
}

/* Entries in the same place are summed. */
static int assemble(const QpfFactor *f, Indefinite *self)
{
    gboolean low_rank = f->h->format == QPF_MATRIX_LOW_RANK;
    int negative = 0;
    self->count = 0;
    for (int i = 0; i < f->order; i++) {
        const double *values = NULL;
        const int *columns = NULL;
        int length = 0, term = i - f->n - f->m;
        double weight = i < f->n ? 1 : term < 0 ? f->w[i - f->n] : f->h->coefficients[term];
        if (term >= 0) {
            length = f->n;
            values = f->h->values + (gsize)term * f->n;
        } else if (i >= f->n || !low_rank) {
            length =
                qpf_matrix_row(i < f->n ? f->h : f->j, i < f->n ? i : i - f->n, &values, &columns);
        }
        /* A heavy row is divided by √w, and so enters as it is, with −1/w on the diagonal. */
        self->scale[i] = 1 / sqrt(fmax(1, fabs(weight)));
        put(self, i, length, columns, values, sqrt(fmin(1, fabs(weight))));
        double diagonal = i < f->n ? f->sigma[i] + (low_rank ? f->h->coefficients[f->h->rank] : 0)
                                   : (weight >= 0 ? -1 : 1) / fmax(1, fabs(weight));
        put(self, i, 1, &i, &diagonal, 1);
        negative += i >= f->n && weight >= 0;
    }
    self->id.nnz = (MUMPS_INT8)self->count;
    return negative;
}

static gboolean factorise(QpfFactor *f, double threshold)
{
    Indefinite *self = f->backend;
    self->id.CNTL(1) = threshold;
    int negative = assemble(f, self);
    f->loss = INFINITY; /* unknown, so every solve is checked */
    if (!isfinite(qpf_norm_max((int)self->count, self->id.a)))
        return FALSE;
    self->analysed = self->analysed || run(self, JOB_ANALYSE);
    gboolean done = FALSE;
    for (int k = 0; k < MAX_ENLARGEMENTS && self->analysed && !(done = run(self, JOB_FACTORISE));
         k++) {
        if (self->id.INFOG(1) != SHORT_OF_INTEGERS && self->id.INFOG(1) != SHORT_OF_REALS)
            break;
        self->id.ICNTL(14) = MIN(2 * self->id.ICNTL(14), G_MAXINT / 4);
    }
    return done && self->id.INFOG(12) == negative;
}

static gboolean indefinite_compute(QpfFactor *f)
{
    return factorise(f, LOOSE_THRESHOLD);
}

static void indefinite_solve(QpfFactor *f)
{
    Indefinite *self = f->backend;
    for (int i = f->n; i < f->order; i++)
        f->x[i] *= self->scale[i];
    self->id.rhs = f->x;
    gboolean done = run(self, JOB_SOLVE);
    for (int i = 0; i < f->order; i++)
        f->x[i] = done ? f->x[i] * self->scale[i] : NAN;
}

static gboolean indefinite_improve(QpfFactor *f)
{
    Indefinite *self = f->backend;
    if (self->id.CNTL(1) == STRICT_THRESHOLD)
        return FALSE;
    factorise(f, STRICT_THRESHOLD);
    return self->id.INFOG(1) >= 0;
}

gboolean qpf_indefinite_factor_init(QpfFactor *factor, GError **error)
{
    static const QpfFactorBackend type = {indefinite_compute, indefinite_solve, indefinite_free,
                                          indefinite_improve};
    factor->order = factor->n + factor->m + factor->h->rank;
    gsize entries = factor->h->size + factor->j->size + factor->order;
    if (!qpf_lazy_load(&mumps, error) ||
        !qpf_memory_check(100.0 * (double)entries, "the indefinite factorisation",
                          "use kkt_solver=sparse", error))
        return FALSE;
    Indefinite *self = g_new0(Indefinite, 1);
    self->id = (DMUMPS_STRUC_C){.sym = SYMMETRIC, .par = 1, .comm_fortran = SEQUENTIAL};
    run(self, JOB_CREATE);
    self->id.ICNTL(1) = self->id.ICNTL(2) = self->id.ICNTL(3) = self->id.ICNTL(4) = 0; /* silence */
    /* The analysis must not look at the values, or a resumed run would differ. */
    self->id.ICNTL(6) = 0;
    self->id.ICNTL(12) = 1;
    self->id.ICNTL(7) = ORDER_BY_QAMD;
    self->id.ICNTL(8) = SCALE_EACH_TIME;
    self->id.ICNTL(13) = 1;   /* count the root's pivots too */
    self->id.ICNTL(14) = 100; /* percent of spare workspace */
    self->id.n = factor->order;
    self->id.irn = QPF_NEW_LARGE(MUMPS_INT, entries);
    self->id.jcn = QPF_NEW_LARGE(MUMPS_INT, entries);
    self->id.a = QPF_NEW_LARGE(double, entries);
    self->scale = QPF_NEW_LARGE(double, factor->order);
    for (factor->border_count = 0; factor->border_count < factor->m; factor->border_count++)
        factor->border[factor->border_count] = factor->border_count;
    factor->lightest = 1e-100; /* a small w may belong to a heavy row with large entries */
    factor->type = &type;
    factor->backend = self;
    return TRUE;
}
