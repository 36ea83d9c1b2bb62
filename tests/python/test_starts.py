"""Good starts, and rows that need not be kept feasible."""
import numpy as np
import pytest
import warm_start
from scipy.optimize import Bounds, NonlinearConstraint

import qpfree


@pytest.mark.parametrize("sequence", [warm_start.portfolios, warm_start.controls])
def test_the_last_answer_saves_iterations(sequence):
    cold, from_x, with_multipliers = warm_start.count_iterations(sequence())
    assert max(from_x, with_multipliers) < 0.75 * cold


def test_own_answer_needs_no_step():
    """The projection of a point on the simplex, without derivatives."""
    target = np.append([0.9, 0.7], np.linspace(-1, 0, 18))
    model = dict(fun=lambda x: np.sum((x - target)**2), bounds=Bounds(0, np.inf),
                 constraints={"type": "eq", "fun": lambda x: x.sum() - 1})
    first = qpfree.minimize(x0=np.full(20, 0.05), **model)
    again = qpfree.minimize(x0=first.x, **model)
    assert again.success and again.nit <= 1
    np.testing.assert_allclose(again.x, np.append([0.6, 0.4], np.zeros(18)), atol=1e-5)


def test_a_start_that_only_hugs_a_bound_is_left():
    result = qpfree.minimize(lambda x: np.sum((x - 3)**2), [1 + 1e-9, 5], jac=lambda x: 2 * x - 6,
                             bounds=[(1, 10)] * 2)
    assert result.success and result.nit < 15
    np.testing.assert_allclose(result.x, 3, atol=1e-5)


def disc(x):
    return 1 - x @ x


def half(x):
    return x[0] - x[1] - 0.5


def rows_left(constraints, **options):
    """Which of the two rows are clearly violated somewhere that f is evaluated."""
    seen = []

    def distance(x):
        seen.append([disc(x), half(x)])
        return np.sum((x - 2)**2)
    result = qpfree.minimize(distance, [-3, 3], constraints=constraints, **options)
    assert result.success and len(result.x) == len(result.jac) == len(result.certificate.x) == 2
    np.testing.assert_allclose(result.x, (np.sqrt(7) + np.array([1, -1])) / 4, atol=1e-4)
    return (np.min(seen, axis=0) <= 0).tolist()


def test_keep_feasible():
    dicts = [{"type": "ineq", "fun": row} for row in (disc, half)]
    assert rows_left(dicts) == [False, False]
    assert rows_left(dicts, keep_feasible="bounds") == [True, True]
    assert rows_left(dicts, keep_feasible=False) == [True, True]
    assert rows_left(dicts, keep_feasible=[False, True]) == [True, False]
    assert rows_left([{**dicts[0], "keep_feasible": False}, dicts[1]]) == [True, False]
    both = NonlinearConstraint(lambda x: [disc(x), half(x)], 0, np.inf, keep_feasible=[False, True])
    assert rows_left(both) == [False, False]
    assert rows_left(both, keep_feasible="bounds") == [True, False]


@pytest.mark.parametrize("value, error", [([True] * 3, qpfree.Error), ("rows", qpfree.Error),
                                          (["yes", "no"], TypeError)])
def test_bad_keep_feasible(value, error):
    with pytest.raises(error, match="keep_feasible"):
        rows_left([{"type": "ineq", "fun": row} for row in (disc, half)], keep_feasible=value)
