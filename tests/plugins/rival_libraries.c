/* Stands for parallel builds of MPI, MUMPS and HDF5 in a host program. qpfree must call none. */
#include <stdlib.h>

#define RIVAL(name)                                                                                \
    __attribute__((visibility("default"))) void name(void);                                        \
    void name(void)                                                                                \
    {                                                                                              \
        abort();                                                                                   \
    }

RIVAL(mpi_init_)
RIVAL(mpi_comm_dup_)
RIVAL(mpi_comm_rank_)
RIVAL(mpi_bcast_)
RIVAL(dmumps_c)
#ifdef HDF5_SONAME
RIVAL(H5open)
RIVAL(H5Fcreate)
#endif
