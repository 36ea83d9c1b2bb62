"""SLSQP and trust-constr on any of the library's problems, as variants of a study."""
from __future__ import annotations

import ast
import time
import warnings
from typing import Any, Callable

import numpy as np
import scipy
from scipy import optimize

from . import _native
from ._arrays import Array, Matrix, dense, symmetric
from ._sparse import coo, csr
from .errors import Error

METHODS = {"slsqp": "SLSQP", "trust-constr": "trust-constr"}
AT_LIMIT = {"SLSQP": 9, "trust-constr": 0}  # the status after maxiter iterations

# trust-constr's test leaves out complementarity, so at a given tol it stops far sooner than others
# do. This makes the usual 1e-6 its own default.
TRUST_CONSTR_SHARE = 0.01


def _literal(text: str) -> object:
    try:
        return ast.literal_eval({"yes": "True", "true": "True", "no": "False", "false": "False"}
                                .get(text.lower(), text))
    except (ValueError, SyntaxError):
        return text


def _arguments(name: str, words: list[str]) -> dict[str, Any]:
    method = METHODS.get(name.partition(":")[2].strip().lower())
    if method is None:
        raise Error(f"unknown solver '{name}'; SciPy's are scipy:SLSQP and scipy:trust-constr")
    options = {"maxiter" if key == "max_iter" else key: _literal(value)
               for key, _, value in (word.partition("=") for word in words)}
    tol: Any = options.pop("tol", None)
    if method == "trust-constr" and isinstance(tol, float):
        tol *= TRUST_CONSTR_SHARE
    return {"method": method, "tol": tol, "options": options}


def check(name: str, words: list[str]) -> str:
    """SciPy itself judges the options, on a trivial problem."""
    arguments = _arguments(name, words)
    arguments["options"].update(disp=False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("error", optimize.OptimizeWarning)
        try:
            optimize.minimize(lambda x: x @ x, [1.0], **arguments)
        except (optimize.OptimizeWarning, TypeError, ValueError) as fault:
            raise Error(f"{name} refuses its options: {fault}") from None
    return f"SciPy {scipy.__version__}"


class _Model:
    """A problem of the library, to be minimised. Its functions are NaN where undefined."""

    def __init__(self, handle: object) -> None:
        self.handle, self.facts = handle, _native.model_facts(handle)
        self.n, self.m = len(self.facts["start"]), len(self.facts["constraint_lower"])
        self.sign = -1 if self.facts["maximise"] else 1
        self.last: dict[str, tuple[bytes, Array]] = {}

    def _evaluate(self, name: str, x: Array) -> Array:
        """SLSQP asks for the equalities and the inequalities apart, which is one evaluation."""
        if name not in self.last or self.last[name][0] != x.tobytes():
            self.last[name] = x.tobytes(), _native.model_evaluate(self.handle, name, x)
        return self.last[name][1].copy()

    def objective(self, x: Array) -> float:
        if not self.facts["objective"]:
            return 0
        return self.sign * float(self._evaluate("objective", x)[0])

    def gradient(self, x: Array) -> Array:
        return self.sign * self._evaluate("gradient", x)

    def constraints(self, x: Array) -> Array:
        return self._evaluate("constraints", x)

    def jacobian(self, x: Array) -> Matrix:
        values, pattern = self._evaluate("jacobian", x), self.facts["jacobian_pattern"]
        shape = self.m, self.n
        return csr((values, pattern), shape) if pattern else values.reshape(shape)

    def hessian(self, x: Array, weight: float, weights: Array) -> Matrix:
        values = _native.model_hessian(self.handle, x, weight, weights)
        pattern, shape = self.facts["hessian_pattern"], (self.n, self.n)
        return symmetric(coo((values, pattern), shape) if pattern
                         else values.reshape(shape))

    def given(self, name: str, function: Callable[..., Any]) -> Callable[..., Any] | None:
        return function if self.facts[name] else None


def _for_slsqp(model: _Model) -> dict[str, Any]:
    lower, upper = model.facts["constraint_lower"], model.facts["constraint_upper"]

    def side(kind: str, rows: Any, sign: float, limit: Array) -> dict[str, Any]:
        return {"type": kind, "fun": lambda x: sign * (model.constraints(x)[rows] - limit[rows]),
                "jac": model.given("jacobian", lambda x: sign * dense(model.jacobian(x))[rows])}

    sides = [("eq", lower == upper, 1, lower),
             ("ineq", (lower > -np.inf) & (lower < upper), 1, lower),
             ("ineq", (upper < np.inf) & (lower < upper), -1, upper)]
    return {"constraints": [side(*parts) for parts in sides if parts[1].any()]}


def _for_trust_constr(model: _Model) -> dict[str, Any]:
    rows = optimize.NonlinearConstraint(
        model.constraints, model.facts["constraint_lower"], model.facts["constraint_upper"],
        model.given("jacobian", model.jacobian) or "2-point",
        model.given("hessian", lambda x, v: model.hessian(x, 0, v)) or optimize.BFGS())
    hess = model.given("hessian", lambda x: model.hessian(x, model.sign, np.zeros(model.m)))
    return {"constraints": [rows] if model.m else [], "hess": hess}


def run(name: str, words: list[str], handle: object) -> tuple[Array, Array, float, float, str, str]:
    """x, the multipliers, the iterations, the seconds, the status and SciPy's message."""
    model, arguments = _Model(handle), _arguments(name, words)
    method, lower, upper = arguments["method"], model.facts["lower"], model.facts["upper"]
    arguments.update((_for_slsqp if method == "SLSQP" else _for_trust_constr)(model))
    if np.isfinite(lower).any() or np.isfinite(upper).any():
        arguments["bounds"] = optimize.Bounds(lower, upper)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        started = time.perf_counter()
        result = optimize.minimize(model.objective, model.facts["start"],
                                   jac=model.given("gradient", model.gradient), **arguments)
        seconds = time.perf_counter() - started
    y = model.sign * result.v[0] if model.m and "v" in result else np.full(model.m, np.nan)
    status = ("optimal" if result.success else "limit" if result.get("status") == AT_LIMIT[method]
              else "failure")
    return result.x, y, result.get("nit", 0), seconds, status, str(result.message)
