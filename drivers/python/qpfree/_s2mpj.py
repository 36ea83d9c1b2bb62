"""The CUTEst problems of Gratton and Toint's S2MPJ, from the copy that $S2MPJ names."""
from __future__ import annotations

import difflib
import fnmatch
import functools
import os
import sys
import types
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np

from ._arrays import Array, dense
from ._description import Description
from ._pattern import Pattern
from ._sparse import coo, csr
from .errors import Error

PREFIX = "s2mpj:"


def _folders() -> tuple[Path, Path]:
    """The file s2mpjlib.py, and the folder of the problems."""
    if not os.environ.get("S2MPJ"):
        raise Error("set the variable S2MPJ to your copy of S2MPJ, "
                    "from https://github.com/GrattonToint/S2MPJ")
    root = Path(os.environ["S2MPJ"]).expanduser()
    library = next((folder / "s2mpjlib.py" for folder in (root, root.parent)
                    if (folder / "s2mpjlib.py").is_file()), None)
    if library is None:
        raise Error(f"S2MPJ is '{root}', which has no s2mpjlib.py")
    inner = root / "python_problems"
    return library, inner if inner.is_dir() else root


def _parameter(text: str) -> float:
    try:
        return int(text) if text.lstrip("+-").isdigit() else float(text)
    except ValueError:
        raise Error(f"the size of a problem from S2MPJ must be a number, not '{text}'") from None


def _matches(pattern: str) -> list[tuple[str, Path, list[float]]]:
    """The full name, file and parameters of each. S2MPJ puts n before a leading digit."""
    wanted, *texts = pattern[len(PREFIX):].split(":")
    parameters = [_parameter(text) for text in texts]
    files = {path.stem: path for path in sorted(_folders()[1].glob("*.py"))
             if path.stem != "s2mpjlib"}
    names = [wanted] if wanted in files else [
        name for name in files
        if any(fnmatch.fnmatchcase(form.upper(), wanted.upper())
               for form in (name, name.removeprefix("n")))]
    if not names:
        near = difflib.get_close_matches(wanted.upper(), files)
        raise Error(f"S2MPJ has no problem '{wanted}'"
                    + (f"; did you mean {', '.join(near)}?" if near else ""))
    for name in names if parameters else []:
        source = files[name].read_text(errors="replace").partition("def __init__")[2]
        source = source.partition("def ")[0]
        if "nargin" in source and f"args[{len(parameters) - 1}]" not in source:
            raise Error(f"the problem {name} of S2MPJ takes "
                        + ("no size" if "args[0]" not in source else "fewer parameters"))
    return [(":".join([PREFIX + name, *map(str, parameters)]), files[name], parameters)
            for name in names]


def find(pattern: str) -> list[str]:
    return [text for name, path, _ in _matches(pattern) for text in (name, str(path))]


def _module(path: Path) -> types.ModuleType:
    """Importing it would write bytecode into the user's copy."""
    module = types.ModuleType(path.stem)
    module.__file__ = str(path)
    exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
    return module


def _item(problem: Any, attribute: str, group: int) -> Any:
    values = getattr(problem, attribute, ())
    return values[group] if group < len(values) else None


def _groups(problem: Any, numbers: Any) -> Iterator[tuple[set[int], list[set[int]]]]:
    """For each group: its variables, and the sets of them that its Hessian may join."""
    linear = csr(getattr(problem, "A", (1, 1)))
    for group in map(int, numbers):
        elements = _item(problem, "grelt", group)
        joined = [{int(j) for j in problem.elvar[int(element)]}
                  for element in (() if elements is None else elements)]
        variables = set[int]().union(*joined)
        if group < linear.shape[0]:
            variables.update(linear.indices[linear.indptr[group]:linear.indptr[group + 1]])
        trivial = _item(problem, "grftype", group) in (None, "TRIVIAL")
        yield variables, joined if trivial else [variables]


class _Adapter:
    """S2MPJ's matrices drop their zeros, so the patterns come from its groups and elements."""

    def __init__(self, problem: Any) -> None:
        self.problem, self.n = problem, len(problem.x0)
        self.m = int(getattr(problem, "m", 0))
        self.has_objective = len(getattr(problem, "objgrps", [0])) > 0 or hasattr(problem, "H")
        self.curved = list(range(self.m))
        self.jacobian_pattern: Pattern | None = None
        self.hessian_pattern: Pattern | None = None
        if hasattr(problem, "A") or hasattr(problem, "grelt"):
            self._read_structure()

    def _read_structure(self) -> None:
        rows = list(_groups(self.problem, getattr(self.problem, "congrps", ())))
        self.curved = [i for i, (_, joined) in enumerate(rows) if joined]
        self.jacobian_pattern = Pattern(self.n, "the Jacobian", grows=False)
        self.jacobian_pattern.add([i for i, (used, _) in enumerate(rows) for _ in used],
                                  [j for used, _ in rows for j in used])
        cliques = {tuple(sorted(clique)) for _, joined in
                   [*rows, *_groups(self.problem, getattr(self.problem, "objgrps", ()))]
                   for clique in joined}
        incidence = csr(
            (np.ones(sum(map(len, cliques))), [j for clique in cliques for j in clique],
             np.cumsum([0, *map(len, cliques)])), shape=(len(cliques), self.n))
        self.hessian_pattern = Pattern(self.n, "the Hessian", symmetric=True, grows=False)
        self.hessian_pattern.include(incidence.T @ incidence)
        if hasattr(self.problem, "H"):
            self.hessian_pattern.include(coo(self.problem.H))

    @staticmethod
    def _flat(pattern: Pattern | None, matrix: Any) -> Array:
        if pattern is None:
            return np.asarray(dense(matrix)).ravel()
        matrix = coo(matrix)
        if not np.isfinite(matrix.data).all():  # 0 times infinity spreads beyond the pattern
            raise FloatingPointError
        return pattern.values(matrix)

    def jacobian(self, x: Array) -> Array:
        return self._flat(self.jacobian_pattern, self.problem.cJx(x)[1])

    def hessian(self, x: Array, weight: float, weights: Array) -> Array:
        total = csr((self.n, self.n))
        if weight != 0 and self.has_objective:
            total += weight * csr(self.problem.fgHx(x)[2])
        if self.curved:
            some = len(self.curved) < self.m
            terms = (self.problem.cIJHx(x, self.curved) if some else self.problem.cJHx(x))[2]
            for row, term in zip(self.curved, terms):
                total += weights[row] * csr(term)
        return self._flat(self.hessian_pattern, total)


def _guarded(function: Callable[..., Any], size: int) -> Callable[..., Any]:
    """An arithmetic error means that the function is undefined there."""
    def call(x: Array, *rest: Any) -> Any:
        try:
            with np.errstate(all="ignore"):
                values = function(x.reshape(-1, 1), *rest)
        except ArithmeticError:
            return np.full(size, np.nan)
        return np.full(size, np.nan) if np.iscomplexobj(values) else values
    return call


def _column(problem: Any, name: str, size: int, default: float) -> Array:
    return np.asarray(getattr(problem, name, np.full(size, default)), dtype=np.float64).ravel()


def _names(problem: Any, attribute: str, size: int) -> list[str] | None:
    names = [str(name or "") for name in getattr(problem, attribute, ())]
    return names if len(names) == size else None


@functools.lru_cache(maxsize=1)
def _library(path: Path) -> types.ModuleType:
    return _module(path)


def describe(pattern: str) -> Description:
    (name, path, parameters), *others = _matches(pattern)
    if others:
        raise Error(f"'{pattern}' matches {len(others) + 1} problems; only a study takes several")
    sys.modules["s2mpjlib"] = _library(_folders()[0])
    problem = getattr(_module(path), path.stem)(*parameters)
    adapter = _Adapter(problem)
    n, m = adapter.n, adapter.m
    described = Description(
        name, _column(problem, "x0", n, 0), _column(problem, "xlower", n, -np.inf),
        _column(problem, "xupper", n, np.inf), _column(problem, "clower", m, -np.inf),
        _column(problem, "cupper", m, np.inf), variable_names=_names(problem, "xnames", n),
        constraint_names=_names(problem, "cnames", m))
    jacobian, hessian = adapter.jacobian_pattern, adapter.hessian_pattern
    level = min([getattr(problem, "objderlvl", 2), *getattr(problem, "conderlvl", [])])
    if adapter.has_objective:
        described.objective = _guarded(problem.fx, 1)
        described.gradient = _guarded(lambda x: problem.fgx(x)[1], n) if level >= 1 else None
    if m:
        described.constraints = _guarded(problem.cx, m)
    if m and level >= 1:
        described.jacobian = _guarded(adapter.jacobian, len(jacobian.keys) if jacobian else m * n)
        described.jacobian_pattern = jacobian.indices() if jacobian else None
    if level >= 2:
        described.hessian = _guarded(adapter.hessian, len(hessian.keys) if hessian else n * n)
        described.hessian_pattern = hessian.indices() if hessian else None
    if jacobian and level >= 1 and len(adapter.curved) < m:
        _declare_linear_rows(described, adapter, jacobian)
    return described


def _declare_linear_rows(described: Description, adapter: _Adapter, pattern: Pattern) -> None:
    """So that presolve can use them, as it does those of a .nl file."""
    linear = np.setdiff1d(np.arange(adapter.m), adapter.curved)
    constants, jacobian = adapter.problem.cIJx(np.zeros((adapter.n, 1)), list(linear))
    entries = coo(jacobian)
    described.linear_constants = np.full(adapter.m, np.nan)
    described.linear_constants[linear] = np.ravel(constants)
    described.linear_values = pattern.values(coo(
        (entries.data, (linear[entries.row], entries.col)), shape=(adapter.m, adapter.n)))
