"""What a good start saves, on two sequences of problems that each differ a little from the last.

Each problem is solved from a fixed start, from the last one's answer, and from that answer with
its multipliers. The table gives the mean iterations, and their ratios to the cold runs'.
"""
from __future__ import annotations

from typing import Any, Callable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import qpfree

Array = NDArray[np.float64]
Model = dict[str, Any]
PERIODS = 12


def portfolios(assets: int = 40, window: int = 500) -> Iterator[Model]:
    """The best mean return within a limit on the variance. The window of returns moves by a day."""
    random = np.random.default_rng(1)
    days = window + PERIODS
    returns = (random.normal(0, 0.6, (days, 3)) @ random.normal(0.5, 0.5, (3, assets))
               + random.normal(random.uniform(0, 0.3, assets), 1, (days, assets)))
    sectors = np.arange(assets) % 4 == np.arange(4)[:, None]

    def model(mean: Array, risk: Array) -> Model:
        variance = NonlinearConstraint(lambda x: x @ risk @ x, -np.inf, 0.3,
                                       jac=lambda x: 2 * risk @ x, hess=lambda x, v: 2 * v * risk)
        return dict(fun=lambda x: -mean @ x, jac=lambda x: -mean, hess=lambda x: 0 * risk,
                    x0=np.full(assets, 1 / assets), bounds=Bounds(0, 0.15),
                    constraints=[LinearConstraint(np.ones(assets), 1, 1),
                                 LinearConstraint(sectors, -np.inf, 0.3), variance])

    for day in range(PERIODS):
        seen = returns[day:day + window]
        yield model(seen.mean(axis=0), np.cov(seen.T))


def controls(horizon: int = 30, dt: float = 0.1) -> Iterator[Model]:
    """Van der Pol's oscillator, brought to rest with a bounded control and a floor under its speed.

    The variables are the positions p, speeds v and controls u of Euler's scheme. The first state
    moves along the optimal path, with a disturbance.
    """
    random = np.random.default_rng(2)
    eye, lag = np.eye(horizon), np.eye(horizon, k=-1)
    weights = np.repeat([1, 1, 0.1], horizon) * dt

    def model(first: Array) -> Model:
        def before(x: Array) -> tuple[Array, Array]:
            return (np.append(first[0], x[:horizon - 1]),
                    np.append(first[1], x[horizon:2 * horizon - 1]))

        def defects(x: Array) -> Array:
            (p, v), (p1, v1, u) = before(x), x.reshape(3, -1)
            return np.append(p1 - p - dt * v, v1 - v - dt * ((1 - p * p) * v - p + u))

        def jacobian(x: Array) -> Array:
            p, v = (part[:, None] for part in before(x))
            return np.block([[eye - lag, -dt * lag, 0 * eye],
                             [dt * (2 * p * v + 1) * lag, eye - (1 + dt * (1 - p * p)) * lag,
                              -dt * eye]])

        def hessian(x: Array, y: Array) -> Array:
            weights = 2 * dt * y[horizon:]
            pp, pv = (lag.T @ np.diag(weights * part) @ lag for part in before(x)[::-1])
            return np.block([[pp, pv, 0 * eye], [pv, 0 * eye, 0 * eye], [0 * eye] * 3])

        return dict(fun=lambda x: weights @ x**2, jac=lambda x: 2 * weights * x,
                    hess=lambda x: np.diag(2 * weights), x0=np.zeros(3 * horizon),
                    bounds=Bounds(np.repeat([-np.inf, -0.6, -1], horizon),
                                  np.repeat([np.inf, np.inf, 1], horizon)),
                    constraints=NonlinearConstraint(defects, 0, 0, jac=jacobian, hess=hessian))

    first = np.array([1.8, 0.0])
    for _ in range(PERIODS):
        yield model(first)
        first = qpfree.minimize(**model(first)).x[[0, horizon]] + random.normal(0, 0.002, 2)


def count_iterations(models: Iterator[Model], **options: Any) -> Array:
    """The means for the three starts. Each must reach the same optimum."""
    counts: list[list[int]] = []
    last = None
    for model in models:
        cold = qpfree.minimize(**model, **options)
        if last is not None:
            runs = [cold] + [qpfree.minimize(**dict(model, x0=last.x), **options, **more)
                             for more in ({}, {"warm_start": last})]
            if not all(run.success and abs(run.fun / cold.fun - 1) < 1e-5 for run in runs):
                raise RuntimeError(f"the runs disagree: {[(r.ending, r.fun) for r in runs]}")
            counts.append([run.nit for run in runs])
        last = cold
    means: Array = np.mean(counts, axis=0)
    return means


def main() -> None:
    sequences: list[Callable[[], Iterator[Model]]] = [portfolios, controls]
    print(f"{'':12}{'hessian':>8}{'cold':>7}{'from x':>14}{'warm_start':>14}")
    for sequence in sequences:
        for hessian in "exact", "bfgs":
            cold, *others = count_iterations(sequence(), hessian=hessian)
            print(f"{sequence.__name__:12}{hessian:>8}{cold:7.1f}"
                  + "".join(f"{count:7.1f} ({count / cold:.2f})" for count in others))


if __name__ == "__main__":
    main()
