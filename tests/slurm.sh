#!/usr/bin/env bash
# A study through a real Slurm equals a single run. Run as: scripts/with-slurm tests/slurm.sh
set -euo pipefail
root=$(dirname "$(readlink -f "$0")")/..
qpfree=${QPFREE:-$root/build/qpfree}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

"$qpfree" experiment "$root/experiments/paper-table.ini" --out single
"$qpfree" experiment "$root/experiments/paper-table.ini" --out "on the cluster" --slurm 3
"on the cluster/slurm/submit.sh" --time=5
for _ in {1..120}; do
    [[ -n $(squeue --noheader) ]] || break
    sleep 1
done
tail "on the cluster"/slurm/*.log
without_seconds() {
    cut -d, -f1-11,13- "$1/results.csv"
}
diff <(without_seconds single) <(without_seconds "on the cluster")
test -s "on the cluster/report.html"
echo "Three Slurm shards and their merge equal a single run"
