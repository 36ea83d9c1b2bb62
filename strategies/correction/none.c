#include "../builtin.h"

const QpfCorrection qpf_correction_none = {
    .base = {.size = sizeof(QpfCorrection),
             .kind = QPF_KIND_CORRECTION,
             .name = "none",
             .help = "search along a straight line"},
};
