"""What users of SLSQP and trust-constr write."""
import math
import sys

import numpy as np
import pytest
from hs19 import CASES
from scipy import optimize, sparse
from scipy.optimize import BFGS, Bounds, LinearConstraint, NonlinearConstraint
from scipy.sparse.linalg import aslinearoperator

import qpfree

# The nearest point to (2, 1) in the unit disc.
ANSWER = np.array([2, 1]) / math.sqrt(5)
MULTIPLIER = math.sqrt(5) - 1


def f(x, a=2):
    assert x @ x < 1
    return (x[0] - a)**2 + (x[1] - 1)**2


def slope(x, a=2):
    return 2 * (x - [a, 1])


def disc(**derivatives):
    return NonlinearConstraint(lambda x: x @ x, -np.inf, 1, **derivatives)


EXACT = {"jac": lambda x: 2 * x, "hess": lambda x, v: 2 * v[0] * np.eye(2)}
SPARSE = {"jac": lambda x: sparse.csr_matrix(2 * x), "hess": lambda x, v: 2 * v[0] * sparse.eye(2)}


@pytest.mark.parametrize("through_scipy", [False, True])
@pytest.mark.parametrize("arguments", [
    dict(constraints=disc()),
    dict(constraints=[disc(jac="3-point", hess=BFGS())], jac="2-point", hess=BFGS()),
    dict(constraints=disc(**EXACT), jac=slope, hess=lambda x: 2 * np.eye(2)),
    dict(constraints=disc(**EXACT), jac=slope, hessp=lambda x, p: 2 * p),
    dict(constraints=disc(**EXACT), jac=slope, hess="2-point"),
    dict(constraints=disc(**SPARSE), jac=slope, hess=lambda x: aslinearoperator(2 * np.eye(2))),
    dict(constraints=disc(), fun=lambda x: (f(x), slope(x)), jac=True),
    dict(constraints=disc(), fun=lambda x, a: np.array([f(x, a)]), jac=slope, args=2),
    dict(constraints=(disc(), LinearConstraint([1, 1], -5, 5)), bounds=Bounds(0, 9)),
    dict(constraints=disc(), bounds=[(0, None), (None, np.inf)], x0=[-4, 7]),
    dict(constraints=disc(), tol=1e-7, options={"maxiter": 99, "disp": False, "eps": 1e-7}),
    dict(constraints=disc(), options={"ftol": 1e-14, "xtol": 1e-9, "preset": "default"}),
])
def test_forms(arguments, through_scipy):
    arguments = {"fun": f, "x0": [0, 0], **arguments}
    result = (optimize.minimize(method=qpfree.minimize, **arguments) if through_scipy
              else qpfree.minimize(**arguments))
    assert isinstance(result, optimize.OptimizeResult)
    assert (result.success, result.status, result.ending) == (True, 0, "optimal")
    assert result.x == pytest.approx(ANSWER, abs=1e-4)
    assert result.jac == pytest.approx(slope(result.x), abs=1e-4)
    assert result.v[0] == pytest.approx([MULTIPLIER], abs=1e-4)
    assert (result.nhev > 0) == (callable(arguments.get("hess")) or "hessp" in arguments)


def test_dicts_and_the_signs_of_multipliers():
    rows = [{"type": "EQ", "fun": lambda x, total: x.sum() - total, "args": (3,),
             "jac": lambda x, total: np.ones(3)},
            {"type": "ineq", "fun": lambda x: [x[0] - 2, x[1] + 9],
             "jac": lambda x: np.eye(3)[:2]}]
    result = qpfree.minimize(lambda x: x @ x, [0, 0, 0], jac=lambda x: 2 * x, constraints=rows,
                             bounds=[(None, None), (None, None), (None, 0.25)])
    assert result.x == pytest.approx([2, 0.75, 0.25], abs=1e-5)
    assert result.multipliers == pytest.approx([-1.5, -2.5, 0], abs=1e-4)
    assert result.bound_multipliers == pytest.approx([0, 0, 1], abs=1e-4)
    assert [len(v) for v in result.v] == [1, 2, 3]


@pytest.mark.parametrize("with_gradients", [True, False])
@pytest.mark.parametrize("name", CASES)
def test_the_papers_problems(name, with_gradients):
    case = CASES[name]
    result = qpfree.minimize(case.f, **case.arguments(with_gradients))
    assert result.success
    assert result.fun == pytest.approx(case.optimum, rel=1e-5, abs=1e-8)


def test_calls_beside_slsqp():
    ours = theirs = 0
    for case in CASES.values():
        ours += qpfree.minimize(case.f, **case.arguments(False)).nfev
        theirs += optimize.minimize(case.f, method="SLSQP", tol=1e-9, **case.arguments(False)).nfev
    assert ours <= 1.45 * theirs  # the certificate measures the curvature, which SLSQP does not


@pytest.mark.parametrize("arguments, ending, status", [
    (dict(constraints=disc(), maxiter=2), "iteration_limit", 400),
    (dict(constraints=[disc(), LinearConstraint([1, 0], 3, np.inf)]), "infeasible", 200),
])
def test_only_an_optimum_is_a_success(arguments, ending, status):
    result = qpfree.minimize(f, [0, 0], **arguments)
    assert (result.success, result.ending, result.status) == (False, ending, status)


def test_callbacks():
    points, states, old = [], [], []

    def by_name(intermediate_result):
        states.append(intermediate_result)
        if intermediate_result.nit == 2:
            raise StopIteration

    whole = qpfree.minimize(f, [0, 0], constraints=disc(), callback=points.append)
    assert len(points) == whole.nit and np.array_equal(points[-1], whole.x)
    stopped = qpfree.minimize(f, [0, 0], constraints=disc(), callback=by_name)
    assert (stopped.ending, stopped.nit) == ("interrupted", 2)
    assert np.array_equal(states[1].x, points[1]) and states[1].fun == f(points[1])
    stopped = qpfree.minimize(f, [0, 0], constraints=disc(),
                              callback=lambda x, state: old.append(x) or state.nit == 3)
    assert stopped.nit == len(old) == 3


def test_disp(capsys):
    qpfree.minimize(f, [0, 0], constraints=disc())
    assert capsys.readouterr().out == ""
    qpfree.minimize(f, [0, 0], constraints=disc(), disp=True)
    assert capsys.readouterr().out.startswith("status       optimal")
    result = qpfree.minimize(f, [0, 0], constraints=disc(), verbose=2)
    assert len(capsys.readouterr().out.split("status")[0].splitlines()) == result.nit + 1


def test_notes_say_what_was_not_used():
    result = qpfree.minimize(f, [0, 0], jac=slope, hess=lambda x: 2 * np.eye(2),
                             constraints=disc(), xtol=1)
    assert result.notes == ["the Hessian of f is not used, because the constraint has none",
                            "qpfree has no use for xtol"]


def test_warm_start():
    case = CASES["hs100"]
    cold = qpfree.minimize(case.f, **case.arguments(True))
    warm = qpfree.minimize(case.f, **{**case.arguments(True), "x0": cold.x}, warm_start=cold)
    assert warm.success and warm.nit < cold.nit / 2


def test_by_name(root):
    assert qpfree.solve("hs100", preset="paper").fun == pytest.approx(680.630057)
    assert qpfree.solve(root / "tests/data/ring.nl").success
    with pytest.raises(qpfree.Error, match="hs100"):
        qpfree.solve("hs1000")
    with pytest.raises(OSError, match="absent.nl"):
        qpfree.solve("absent.nl")


def test_given_scales():
    problem = qpfree.Problem(f, [0, 0], jac=slope, constraints=disc(),
                             scales=qpfree.Scales(variables=[8, -1]))
    with pytest.raises(qpfree.Error, match="the scale of variable x2 is -1"):
        qpfree.solve(problem)


def test_large_sparse_from_an_infeasible_start():
    """Every entry of the Jacobian is 0 at the origin, and f may not be evaluated at the start."""
    n = 20_000
    pairs = sparse.diags([1.0, 1.0], [0, 1], shape=(n - 1, n), format="csr")

    def hess(x):
        assert np.all(pairs @ x**2 < 2)
        return sparse.diags(2 + 12 * x**2)

    rows = NonlinearConstraint(lambda x: pairs @ x**2, -np.inf, 2,
                               jac=lambda x: pairs @ sparse.diags(2 * x),
                               hess=lambda x, v: sparse.diags(2 * (pairs.T @ v)))
    for start in (0, 3):
        result = qpfree.minimize(lambda x: ((x - 9)**2 + x**4).sum(), np.full(n, start),
                                 jac=lambda x: 2 * (x - 9) + 4 * x**3, hess=hess, constraints=rows)
        assert result.success and not result.notes and result.nit < 50
        assert result.x == pytest.approx(np.ones(n), abs=1e-2)


def test_a_pattern_that_grows():
    n = 200
    ends = sparse.csr_array(([1.0, 1.0], ([0, 0], [0, n - 1])), shape=(1, n))

    def excess(x):
        return max(x[0] + x[-1] - 1, 0)

    result = qpfree.minimize(
        lambda x: ((x - 2)**2).sum() + excess(x)**3, np.zeros(n), maxiter=50,
        jac=lambda x: 2 * (x - 2) + 3 * excess(x)**2 * ends.toarray()[0],
        hess=lambda x: 2 * sparse.identity(n) + 6 * excess(x) * (ends.T @ ends))
    assert result.success and "gained entries" in result.notes[0]
    assert 2 * (result.x[0] - 2) + 3 * excess(result.x)**2 == pytest.approx(0, abs=1e-4)


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are evaluated at once")
def test_a_callback_with_names_for_a_type_checker():
    seen = []

    def callback(intermediate_result: OnlyUnderTypeChecking) -> None:  # noqa: F821
        seen.append(intermediate_result.fun)

    result = qpfree.minimize(optimize.rosen, [0, 0], callback=callback)
    assert seen[-1] == result.fun
