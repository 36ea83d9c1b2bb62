/* libFuzzer's entry point; scripts/fuzz builds and runs it. */
#include "tests/fuzz/targets.h"

int LLVMFuzzerTestOneInput(const guint8 *data, size_t size);

int LLVMFuzzerTestOneInput(const guint8 *data, size_t size)
{
    fuzz_one(g_getenv("FUZZ_TARGET"), (const char *)data, size);
    return 0;
}
