"""Check that includes point the way docs/architecture.md says. Usage: layers.py SOURCE"""
import graphlib
import re
import sys
from pathlib import Path

# Each may use those before it.
ORDER = ["linalg/", "core/base/", "core/options/", "core/model/", "core/certificate/",
         "core/iteration/", "core/phases/", "core/run/", "io/expressions/", "io/",
         "experiments/problems/", "drivers/library.c",
         "experiments/plan/", "experiments/judge/", "experiments/run/", "experiments/results/",
         "experiments/report/", "drivers/ampl/", "drivers/plugin/", "drivers/commands/",
         "drivers/python/", "experiments/benchmark/", "strategies/", "tests/"]
# These are compiled against the public headers alone, as a plugin is.
PUBLIC_ONLY = ("strategies/", "experiments/problems/", "drivers/plugin/templates/")
TOP = ["linalg", "core", "strategies", "io", "experiments", "drivers", "tests"]
PRIVATE_TO_CORE = "core/iteration/iterate.h"

root = Path(sys.argv[1])
includes = {
    str(path.relative_to(root)): re.findall(r'^#include "(\w+/.*)"', path.read_text(), re.M)
    for folder in TOP for path in (root / folder).rglob("*.[ch]")
    if "include" not in path.relative_to(root).parts}
assert PRIVATE_TO_CORE in includes


def level(name):
    return next((i for i, folder in enumerate(ORDER) if name.startswith(folder)), len(ORDER))


def reached(name):
    return {far for near in includes[name] for far in {near} | reached(near)}


modules = {}
for name, used in includes.items():
    modules.setdefault(name[:-2], set()).update(h[:-2] for h in used if h[:-2] != name[:-2])
graphlib.TopologicalSorter(modules).prepare()  # raises at a circle, and names it

for name, used in includes.items():
    assert name.startswith(tuple(ORDER)), f"{name} is in no room"
    assert not (used and name.startswith(PUBLIC_ONLY)), f"{name} uses {used}"
    for header in used:
        joins_builtins = (name, header) == ("drivers/library.c", "strategies/builtin.h")
        assert joins_builtins or level(header) <= level(name), f"{name} uses {header}"
    assert name.startswith("core/") or PRIVATE_TO_CORE not in reached(name), \
        f"{name} sees the fields of QpfIterate"
