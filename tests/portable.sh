#!/usr/bin/env bash
# Builds the last commit as on a cluster: with clang, no package manager and no AMPL Solver Library.
set -euo pipefail
root=$(readlink -f "$(dirname "$0")/..")
"$root/scripts/install-packages" build lint
work=$(mktemp -d)
exec 3>&1
trap 'status=$?; ((status == 0)) || tail -n 60 "$work/log" >&3; rm -rf "$work"' EXIT
git clone --quiet "$root" "$work/clone"
cd "$work/clone"

mkdir "$work/bin"
find /usr/bin/ -mindepth 1 -maxdepth 1 ! -name 'apt*' ! -name 'dpkg*' ! -name sudo -exec ln -st "$work/bin" {} +
export PATH=$work/bin CC=clang CFLAGS='-O0 -Werror'

says() {
    local wanted=$1 output
    shift
    output=$("$@" 2>&1) || true
    echo "$output"
    grep -qE -- "$wanted" <<<"$output"
}

{
    says 'libsuitesparse-dev +suitesparse-devel +suitesparse' env CHOLMOD_LIBS=-labsent ./run solve hs100
    says 'cannot use imported functions' env with_asl=no ./run solve hs100
    says 'optimal' ./run solve hs100 trace=a.h5
    says 'optimal' ./run solve tests/data/ring.nl

    # Debian's library, under the name that it has elsewhere; and HDF5 linked, as release 2 must be.
    mkdir "$work/lib"
    ln -s "$(clang -print-file-name=libamplsolver.so)" "$work/lib/libasl.so"
    (cd build && ../configure ASL_LIBS="-L$work/lib -lasl" qpf_cv_lazy_hdf5=no && make clean)
    scripts/build check TESTS=
    says 'optimal' ./run solve tests/data/ring.nl trace=b.h5
    says 'optimal' ./run inspect b.h5
    says 'libhdf5' objdump -p build/qpfree
} >"$work/log" 2>&1
echo "It builds without warnings under clang, without apt, and with or without the AMPL Solver Library"
