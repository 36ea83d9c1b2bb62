#!/usr/bin/env bash
# What users see of the build: exported symbols, examples and reference pages. It speaks TAP.
source=${srcdir:?}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
count=0
check() {
    local result=ok
    "$1" >"$work/log" 2>&1 || { result="not ok"; sed 's/^/# /' "$work/log"; }
    echo "$result $((++count)) $1"
}

# A name may be added to the list, and never removed.
exported_symbols() {
    nm -D --defined-only .libs/libqpfree.so | awk '{ print $3 }' | LC_ALL=C sort |
        diff "$source/tests/data/exported-symbols.txt" -
}

# Compiled plugins and programs depend on these numbers.
binary_layout() {
    # shellcheck disable=SC2086 # lists of words
    $CC -fsyntax-only $SYSTEM_CFLAGS -I"$source"/{linalg,core,io,drivers}/include "$source/tests/data/abi-1.2.c"
}

minimal_example() {
    examples/minimal | grep -F 'optimal: x = (0.8660, 0.5000), multiplier 1.3094'
}

undefined_outside_example() {
    examples/undefined_outside | grep -F 'optimal: f = 1.936492, with 0 evaluations outside'
}

trace_in_other_readers() {
    ./qpfree solve hs100 preset=paper trace="$work/a.h5" && h5dump "$work/a.h5" >/dev/null &&
        MPLCONFIGDIR=$work /usr/bin/python3 "$source/examples/plot_trace.py" "$work/a.h5" "$work/a.png" &&
        test -s "$work/a.png" && /usr/bin/python3 - "$work/a.h5" <<'END'
import sys
import h5py
trace = h5py.File(sys.argv[1])
missing = []
trace.visititems(lambda name, item: None if "description" in item.attrs else missing.append(name))
assert not missing, missing
assert [d[0].name for d in trace["iterates/mu"].dims] == ["/iterates/iteration", "/constraints/name"]
assert trace["iterates/x"].shape == (trace.attrs["iterations"] + 1, 7)
entry = trace[trace.attrs["default"]]
plot = entry[entry.attrs["default"]]
assert plot[plot.attrs["signal"]][-1] <= 1e-6
END
}

# Each must end, with an answer or a message.
tight_memory() {
    local threads kilobytes
    for threads in 1 2; do
        for kilobytes in 150000 200000 300000 1000000; do
            (ulimit -v $kilobytes && OPENBLAS_NUM_THREADS=$threads timeout -s KILL 30 ./qpfree solve dense:100 -q) >"$work/out" 2>&1
            (($? <= 2)) && grep -E 'optimal|memory' "$work/out" || return
        done
        grep optimal "$work/out" || return
    done
}

beside_parallel_libraries() {
    LD_PRELOAD=$PWD/tests/plugins/.libs/rival_libraries.so \
        ./qpfree solve hs71 kkt_solver=indefinite trace="$work/b.h5" &&
        ./qpfree inspect "$work/b.h5" | grep optimal
}

reference_pages_are_current() {
    /usr/bin/python3 "$source/scripts/reference.py" ./qpfree "$work" &&
        diff "$source/docs/api.md" "$work/api.md" && diff "$source/docs/options.md" "$work/options.md"
}

# As the table in docs/architecture.md says.
dependencies_point_one_way() {
    /usr/bin/python3 "$source/tests/layers.py" "$source"
}

for name in exported_symbols binary_layout minimal_example undefined_outside_example \
    trace_in_other_readers tight_memory beside_parallel_libraries reference_pages_are_current \
    dependencies_point_one_way; do
    check "$name"
done
echo "1..$count"
