/* Each parser of ours, fed arbitrary bytes. libFuzzer drives them, and a test replays what it has
 * found. They write their input to a file in the working directory. */
#ifndef TESTS_FUZZ_TARGETS_H
#define TESTS_FUZZ_TARGETS_H

#include <glib.h>

/* `target` is nl, sol, options, experiment or journal. Returns whether the input was accepted. */
gboolean fuzz_one(const char *target, const char *bytes, gsize length);

#endif
