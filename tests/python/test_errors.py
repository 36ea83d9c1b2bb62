"""Exceptions, bad input, threads and memory."""
import gc
import os
import signal
import subprocess
import sys
import traceback
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hs19 import CASES
from scipy.optimize import LinearConstraint, NonlinearConstraint

import qpfree

HS43 = CASES["hs43"]


@pytest.mark.parametrize("exception", [ZeroDivisionError("mine"), KeyboardInterrupt()])
@pytest.mark.parametrize("which", ["fun", "jac", "hess", "c", "c_jac", "c_hess", "callback"])
def test_an_exception_ends_the_run(which, exception):
    parts = dict(fun=HS43.f, jac=HS43.gradient, hess=lambda x: np.diag([2, 2, 4, 2]), c=HS43.c,
                 c_jac=HS43.jacobian, c_hess=lambda x, v: -2 * v.sum() * np.eye(4),
                 callback=lambda x: None)
    sound, steps = parts[which], []

    def my_function(*arguments):
        if len(steps) >= 3:
            raise exception
        return sound(*arguments)

    parts[which] = my_function
    watch = parts["callback"]
    parts["callback"] = lambda x: watch(x) or steps.append(x)
    rows = NonlinearConstraint(parts.pop("c"), 0, np.inf, parts.pop("c_jac"), parts.pop("c_hess"))
    with pytest.raises(type(exception)) as caught:
        qpfree.minimize(x0=np.zeros(4), constraints=rows, trace="run.h5", **parts)
    assert caught.value is exception
    assert traceback.extract_tb(exception.__traceback__)[-1].name == "my_function"
    best = exception.qpfree_result
    stopped = which == "callback" or isinstance(exception, KeyboardInterrupt)
    assert best.ending == ("interrupted" if stopped else "evaluation_error") and not best.success
    assert best.fun == HS43.f(best.x) < 0 and min(HS43.c(best.x)) > 0
    trace = qpfree.open_trace("run.h5")
    assert trace.summary.status == best.ending
    assert np.array_equal(trace.variables.x, best.x)


def test_an_exception_at_the_start():
    with pytest.raises(KeyError) as caught:
        qpfree.minimize(lambda x: {}["absent"], [1.0])
    assert caught.value.qpfree_result is None


def test_a_failed_run_resumes():
    whole = qpfree.minimize(HS43.f, **HS43.arguments(True))
    calls = iter(range(4))
    with pytest.raises(StopIteration):
        qpfree.solve(qpfree.Problem(lambda x: HS43.f(x) + 0 * next(calls), **HS43.arguments(True)),
                     trace="run.h5")
    resumed = qpfree.solve(qpfree.Problem(HS43.f, **HS43.arguments(True)), resume="run.h5")
    assert np.array_equal(resumed.x, whole.x)


def test_nan_means_undefined():
    result = qpfree.minimize(lambda x: x[0] - np.log(x[0]) if x[0] > 0 else np.nan, [30.0])
    assert result.success and result.x == pytest.approx([1], abs=1e-3)


def test_ctrl_c_reaches_a_problem_in_c():
    script = ("import qpfree, os, threading\n"
              "threading.Timer(0.2, os.kill, (os.getpid(), 2)).start()\n"
              "try:\n"
              "    while True: qpfree.solve('banded:50000')\n"
              "except KeyboardInterrupt as stop:\n"
              "    print(stop.qpfree_result.ending)")
    done = subprocess.run([sys.executable, "-c", script], text=True, capture_output=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                          timeout=60)
    assert done.stdout == "interrupted\n", done.stderr


def square(x):
    return x @ x


@pytest.mark.parametrize("arguments, error, words", [
    (dict(fun=lambda x: x), ValueError, r"objective's value has shape \(2,\), and must be one"),
    (dict(fun=lambda x: None), TypeError, "objective's value must consist of real numbers"),
    (dict(fun=lambda x: 1j), TypeError, "real numbers, but is 1j"),
    (dict(fun=lambda x: "1"), TypeError, "real numbers"),
    (dict(fun=3), TypeError, "fun must be callable"),
    (dict(jac=True), TypeError, r"the pair \(f, gradient\)"),
    (dict(jac=lambda x: [1, 2, 3]), ValueError, r"gradient has shape \(3,\).*\(2,\)"),
    (dict(hess=lambda x: x), ValueError, r"Hessian has shape \(2,\).*\(2, 2\)"),
    (dict(hess=lambda x: [[2, 1], [0, 2]]), ValueError, "give both of its triangles"),
    (dict(fun=lambda x: (x @ x, 2 * x)), ValueError, "jac=True"),
    (dict(trace=False), TypeError, "a file's name or None"),
    (dict(x0=np.ones((2, 2))), ValueError, "x0 has shape"),
    (dict(x0=[1, np.nan]), ValueError, r"x0\[1\] is NaN"),
    (dict(x0=[]), ValueError, "at least one variable"),
    (dict(bounds=[(0, 1)] * 3), ValueError, "3 pairs, and x0 has 2"),
    (dict(bounds=(0, 1)), ValueError, "must be a pair"),
    (dict(bounds=[(0, 1), (2, 1)]), ValueError, r"x\[1\] has impossible bounds"),
    (dict(constraints={"type": "le", "fun": sum}), ValueError, "'eq' or 'ineq'"),
    (dict(constraints=[{"type": "eq"}]), TypeError, r"'fun' of constraints\[0\]"),
    (dict(constraints=[sum]), TypeError, r"constraints\[0\] must be a dict"),
    (dict(constraints=LinearConstraint([1, 1, 1], 0, 1)), ValueError, "the A of the constraint"),
    (dict(constraints=NonlinearConstraint(sum, [0, 0], 9)), ValueError, "the lb of"),
    (dict(constraints=NonlinearConstraint(lambda x: np.append(x, 1), 0, 9,
                                          jac=lambda x: np.ones((2, 3)))),
     ValueError, r"Jacobian of the constraint has shape \(2, 3\).*\(3, 2\)"),
    (dict(hesian="bfgs"), ValueError, "nearest valid names: hessian"),
    (dict(tol=[1]), TypeError, "option tol"),
    (dict(trace="absent/run.h5"), OSError, "absent"),
])
def test_bad_input_is_named(arguments, error, words):
    with pytest.raises(error, match=words):
        qpfree.minimize(**{"fun": square, "x0": [1.0, 2.0], **arguments})


def test_callbacks_own_their_arrays():
    kept = []

    def spoiling(function):
        def call(x):
            value = function(x)
            kept.append((x, x.copy() + 1))
            x += 1
            return value
        return call

    rows = {"type": "ineq", "fun": spoiling(HS43.c), "jac": spoiling(HS43.jacobian)}
    start = np.zeros(4)
    result = qpfree.minimize(spoiling(HS43.f), start, jac=spoiling(HS43.gradient),
                             constraints=[rows, rows])
    assert result.fun == pytest.approx(-44, rel=1e-5) and not start.any()
    assert all(np.array_equal(x, copy) for x, copy in kept)


def test_nested_solves():
    def outer(x):
        with pytest.raises(ZeroDivisionError):
            qpfree.minimize(lambda y: 1 / 0, [0.0])
        return qpfree.minimize(lambda y: (y[0] - 1)**2 + (x[0] - 2)**2 + 1, [0.0]).fun

    assert qpfree.minimize(outer, [0.0]).x == pytest.approx([2], abs=1e-3)


def test_threads_give_the_serial_results():
    def solve(case):
        return qpfree.minimize(case.f, **case.arguments(True)).x.tolist()

    cases = list(CASES.values()) * 5
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, cases)) == list(map(solve, cases))


def test_the_library_runs_without_the_gil():
    """With Python's own switching all but off, this thread runs only when the solve lets go."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        with ThreadPoolExecutor(1) as pool:
            solving, turns = pool.submit(qpfree.solve, "banded:20000"), 0
            while not solving.done():
                turns += 1
                os.sched_yield()
                signal.sigtimedwait([], 1e-4)
    finally:
        sys.setswitchinterval(interval)
    assert solving.result().success and turns > 10


def test_h5py_in_other_threads():
    script = """
import h5py, qpfree
from concurrent.futures import ThreadPoolExecutor

def work(k):
    if k % 2:
        qpfree.solve("hs100", trace=f"{k}.h5")
        with h5py.File(f"{k}.h5") as trace:
            return trace["iterates/x"].shape[1] == qpfree.open_trace(f"{k}.h5")["x"].shape[1]
    with h5py.File(f"{k}.h5", "w") as file:
        for name in map(str, range(20)):
            file[name] = file.attrs[name] = ["text", name]
        return file["7"].asstr()[1] == "7"

with ThreadPoolExecutor(4) as pool:
    assert all(pool.map(work, range(80)))
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)


class Halving(qpfree.LineSearch):
    cuts = qpfree.Column("unused")

    def search(self, it):
        t = it.longest_step(it.direction, keep=0.005)
        while it.try_step(t) != qpfree.Trial.GIVE_UP and not it.accepts(t):
            t /= 2
        return t


def test_memory_does_not_grow():
    rows = {"type": "ineq", "fun": lambda x: x[0] - 1, "jac": lambda x: [1.0]}

    def resident_after(solves):
        for k in range(solves):
            try:
                qpfree.minimize(square if k % 10 else lambda x: 1 / 0, [2.0], jac=lambda x: 2 * x,
                                constraints=rows, line_search=Halving if k % 20 < 2 else None)
            except ZeroDivisionError:
                assert k % 10 == 0
        gc.collect()
        with open("/proc/self/statm") as statm:
            return int(statm.read().split()[1]) * os.sysconf("SC_PAGESIZE")

    before = resident_after(5_000)
    assert resident_after(100_000) - before < 500_000


def test_a_traced_solve_inside_h5py():
    """In a process of its own, since the fault is a deadlock."""
    script = """
import h5py, pickle, qpfree
with h5py.File("cases.h5", "w") as file:
    file["hs100"] = 1
    file.visititems(lambda name, item: qpfree.solve(name, trace="run.h5") and None)
trace = pickle.loads(pickle.dumps(qpfree.open_trace("run.h5")))
assert trace.summary.status == "optimal" and abs(trace["f"].iloc[-1] - 680.63006) < 1e-3
assert trace["x"].shape == (len(trace.iterates), 7)
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)
