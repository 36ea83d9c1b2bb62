#ifndef EXPERIMENTS_RUN_SLURM_H
#define EXPERIMENTS_RUN_SLURM_H

#include <qpfree/base.h>

/* Writes array.sh, merge.sh and submit.sh in FOLDER/slurm. */
gboolean qpf_slurm_write(const char *file, const char *folder, int shards, GError **error);

#endif
