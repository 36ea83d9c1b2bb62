"""A direction, made from solves with the factor of V. This one adds to the predictor of system (3)
a fixed share of centring, but no more than keeps half of its descent."""
import numpy as np

import qpfree


class Mine(qpfree.Direction):
    """My direction."""
    name = "@NAME@"
    sigma = qpfree.Option(0.1, "the share of the mean mu s that is aimed at", between=(0, 1))

    def compute(self, it: qpfree.Iterate) -> tuple[qpfree.Solution, float]:
        """A descent direction, and the weight that the trace records as rho."""
        m, bottom = it.m, np.zeros(it.rows)
        bottom[:m] = -it.xi[:m] / it.mu[:m]
        centring = it.solve(bottom=bottom)
        beta = -self.sigma * float(it.mu[:m] @ it.g[:m]) / max(m, 1)
        cost = float(it.gradient @ centring.d)
        allowance = max(0, -0.5 * it.slope_along(it.predictor))
        if beta * cost > allowance:
            beta = allowance / cost
        return it.predictor + beta * centring, beta
