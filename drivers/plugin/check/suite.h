/* The conformance suites, which plugins and the built-in strategies must both pass. A strategy is
 * run on a few problems inside a spy that checks each of its answers. */
#ifndef DRIVERS_PLUGIN_CHECK_SUITE_H
#define DRIVERS_PLUGIN_CHECK_SUITE_H

#include "core/options/options.h"

/* Appends a line "ok    PROPERTY" or "FAIL  PROPERTY: where and how" for each property of an entry
 * in a category of the options' registry, and returns whether all hold. The work is done in a child
 * process, so a crash or a hang is a failure like any other. */
gboolean qpf_check_entry(const QpfOptions *options, int category, const char *name,
                         GString *report);

#endif
