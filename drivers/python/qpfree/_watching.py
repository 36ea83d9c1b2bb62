"""Callbacks in each of SciPy's styles, and what `disp` prints."""
from __future__ import annotations

import inspect
import sys
from typing import Any, Callable

from scipy.optimize import OptimizeResult

Watcher = Callable[[dict[str, Any]], bool]


def _signature(callback: Callable[..., Any]) -> inspect.Signature:
    """Without evaluating the annotations, whose names may exist for a type checker only."""
    if sys.version_info >= (3, 14):
        from annotationlib import Format
        return inspect.signature(callback, annotation_format=Format.STRING)
    return inspect.signature(callback)


def _adapt(callback: Callable[..., Any]) -> Callable[[OptimizeResult], bool]:
    """As in SciPy, only trust-constr's style stops the run by returning True."""
    if not callable(callback):
        raise TypeError(f"callback must be callable, not {callback!r}")
    try:
        parameters = _signature(callback).parameters
    except ValueError:  # some built-in functions have no signature
        parameters = inspect.Signature().parameters
    needed = [p for p in parameters.values()
              if p.default is p.empty and p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]

    def call(state: OptimizeResult) -> bool:
        if list(parameters) == ["intermediate_result"]:
            callback(intermediate_result=state)
        elif len(needed) == 2:
            return bool(callback(state.x.copy(), state))
        else:
            callback(state.x)
        return False

    return call


def watcher(callback: Callable[..., Any] | None, table: bool) -> Watcher | None:
    if callback is None and not table:
        return None
    call = None if callback is None else _adapt(callback)
    if table:
        print(f"{'iter':>5} {'objective':>16} {'violation':>9} {'kkt':>9} {'nf':>6}")

    def watch(fields: dict[str, Any]) -> bool:
        if table:
            print("{nit:5} {fun:16.9e} {constr_violation:9.2e} {optimality:9.2e} {nfev:6}"
                  .format_map(fields))
        try:
            return call is not None and call(OptimizeResult(fields, niter=fields["nit"]))
        except StopIteration:
            return True

    return watch


def print_summary(result: OptimizeResult) -> None:
    print(f"status       {result.ending}: {result.message}\n"
          f"objective    {result.fun:.8g}\n"
          f"KKT error    {result.optimality:.2e}\n"
          f"violation    {result.constr_violation:.2e}\n"
          f"iterations   {result.nit}, in {result.execution_time:.3g} s\n"
          f"evaluations  {result.nfev} of f, {result.njev} gradients, {result.nhev} Hessians",
          *(f"note         {note}" for note in result.notes), sep="\n")
