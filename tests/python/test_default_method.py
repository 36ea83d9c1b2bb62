"""docs/method.md is enough to repeat the solver's iterates: default_method.py follows it alone."""
from types import SimpleNamespace

import default_method
import h5py
import numpy as np
import pytest
from scipy.optimize import Bounds, NonlinearConstraint

import qpfree

INF, COUNT = np.inf, 6


class Jet:
    """A polynomial's value, gradient and Hessian at a point."""

    def __init__(self, *parts):
        self.parts = parts

    def __add__(self, other):
        others = other.parts if isinstance(other, Jet) else (other, 0, 0)
        return Jet(*(a + b for a, b in zip(self.parts, others)))

    def __mul__(self, other):
        if not isinstance(other, Jet):
            return Jet(*(other * a for a in self.parts))
        (a, da, A), (b, db, B) = self.parts, other.parts
        return Jet(a * b, a * db + b * da, a * B + b * A + np.outer(da, db) + np.outer(db, da))

    def __sub__(self, other):
        return self + -1 * other

    def __pow__(self, power):
        return self if power == 1 else self * self**(power - 1)

    __rmul__ = __mul__


def model(f, x0, rows=lambda *x: [], limit=(), lower=-INF, upper=INF):
    """Minimise f(*x) subject to rows(*x) <= limit and the bounds."""
    n = len(x0)

    def jets(x):
        return [Jet(a, e, np.zeros((n, n))) for a, e in zip(x, np.eye(n))]

    def c(x):
        found = rows(*jets(x))
        return [np.reshape([row.parts[k] for row in found], (-1,) + k * (n,)) for k in range(3)]
    return SimpleNamespace(f=lambda x: f(*jets(x)).parts, c=c, x0=np.array(x0, float),
                           g=lambda x: (c(x)[0] - limit, *c(x)[1:]), limit=np.array(limit, float),
                           lower=np.full(n, lower, float), upper=np.full(n, upper, float))


def solver(M):
    rows = NonlinearConstraint(lambda x: M.c(x)[0], -INF, M.limit, jac=lambda x: M.c(x)[1],
                               hess=lambda x, y: np.tensordot(y, M.c(x)[2], 1))
    qpfree.minimize(lambda x: M.f(x)[0], M.x0, jac=lambda x: M.f(x)[1], hess=lambda x: M.f(x)[2],
                    bounds=Bounds(M.lower, M.upper), constraints=[rows] if len(M.limit) else [],
                    presolve=False, trace="run.h5", options={"trace.detail": "full"})
    with h5py.File("run.h5") as trace:
        return {name: column[:] for name, column in trace["iterates"].items()}


def rosenbrock(x, y):
    return 100 * (y - x**2)**2 + (x - 1)**2


PROBLEMS = {
    "curved": model(
        lambda a, b, c, d: a**2 + b**2 + 2 * c**2 + d**2 - 5 * a - 5 * b - 21 * c + 7 * d,
        [0.3, 0.2, 0.4, -0.3],
        lambda a, b, c, d: [a**2 + b**2 + c**2 + d**2 + a - b + c - d,
                            a**2 + 2 * b**2 + c**2 + 2 * d**2 - a - d,
                            2 * a**2 + b**2 + c**2 + 2 * a - b - d], [8, 10, 5]),
    "nonconvex": model(
        lambda x, y, z: -1 * x * y * z + 0.1 * x - 0.7 * y**2, [0.6, 0.3, 0.9],
        lambda x, y, z: [x**2 + 2 * y**2 + 4 * z**2], [47], lower=-5, upper=[6, 7, 9]),
    "infeasible": model(
        lambda x, y: (x - 2)**2 + (y - 1.3)**2, [3.1, -2.3],
        lambda x, y: [x**2 - y, x + 1.2 * y**2], [0.1, 2], lower=[-7, -INF]),
    "zeros": model(
        lambda x, y, z: (x - 30)**2 + 2 * (y - 45)**2 + x * z + (z - 0.3)**2, [0, 0, 0],
        lambda x, y, z: [x + 2 * y + 30 * z, 0.3 * x**2 + y + 50 * z**4], [70, 110], lower=0),
    "scales": model(
        lambda x, y, z: 1e4 * ((1e-3 * x - 5)**2 + (700 * y - 3)**4 + 0.1 * x * y + (z - 2)**2),
        [1300, 1.1e-3, 0.7],
        lambda x, y, z: [x**2 + 1e12 * y**2, 1e-6 * x + 3e-3 * z**2], [1.7e7, 9e-3], lower=0),
    "pushed": model(  # The first row cuts the margin, and w rests on its bound.
        lambda x, y, z, w: (x + 1)**2 + (y - 3)**2 + x * y + (z - 9)**2 + (w - 2)**2,
        [1, 2.5, 23, 1e-9], lambda x, y, z, w: [x**2 - 0.3 * y, z + 0.7 * w], [0.255, 31],
        lower=[1, 0, 11, 0], upper=[5, 2.5, 23, INF]),
    "cut": model(rosenbrock, [-1.2, 1], lambda x, y: [x**4 + y**4], [5], lower=[-3, -1.5]),
    "unconstrained": model(rosenbrock, [-1.2, 1.02]),
}


def compare(name):
    """Hold each step against the solver's, and return those that were compared."""
    M = PROBLEMS[name]
    trace, n, compared = solver(M), len(M.x0), []
    # A step is filled in only when the next point is asked for, so the last point has none.
    for k, it in enumerate(list(default_method.run(M, M.x0, COUNT + 1))[:-1]):
        if it.phase == 2 and 0 < it.gap < 10 * default_method.TOL * abs(it.f):
            break
        assert it.phase == trace["phase"][k]
        ours = {"t": it.t, "rho": it.beta, "shift": it.damping + it.shift}
        for key, value in ours.items():
            assert value == pytest.approx(trace[key][k], rel=1e-7, abs=0), (k, key)
        for key in "x", "d", "correction":
            error = getattr(it, key)[:n] - trace[key][k] / it.u
            assert abs(error).max() <= 1e-7 * abs(it.x if key == "x" else it.d).max(), (k, key)
        if it.phase == 2:
            bounded = np.nonzero(np.isfinite(np.c_[M.lower, M.upper]))[0]
            scales = np.r_[it.rho, 1 / it.u[bounded]]
            assert it.mu * scales / it.rho_f == pytest.approx(trace["mu"][k], rel=1e-7, abs=0), k
        it.cuts = trace["cuts_decrease"][k]
        compared.append(it)
    return compared


@pytest.mark.parametrize("name, least, shows", [
    ("curved", 5, lambda it: it.correction.any()),
    ("nonconvex", 6, lambda it: it.shift > 0),
    ("infeasible", 9, lambda it: it.phase == 1 and it.correction.any()),
    ("zeros", 5, lambda it: it.u.max() > 4),
    ("scales", 5, lambda it: it.u.max() > 1e6 * it.u.min() and it.rho.max() > 1e6 * it.rho.min()),
    ("pushed", 6, lambda it: it.x[0] == pytest.approx(1.001) and it.u[3] > 1),
    ("cut", 6, lambda it: it.cuts > 0),
    ("unconstrained", 6, lambda it: it.cuts > 0),
], ids=list(PROBLEMS))
def test_the_first_iterates_are_those_of_the_page(name, least, shows):
    compared = compare(name)
    assert len(compared) >= least
    assert any(map(shows, compared)), "the problem no longer exercises what it is here for"
