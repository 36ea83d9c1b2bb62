"""An update of the multipliers. This one takes each lambda of the direction, unless that would
shrink the multiplier too fast."""
import numpy as np
from numpy.typing import NDArray

import qpfree


class Mine(qpfree.Multipliers):
    """My multiplier update."""
    name = "@NAME@"
    least = qpfree.Option(0.05, "the least share of mu that a step keeps", between=(0, 1))

    def update(self, it: qpfree.Iterate) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The inequalities' next mu > 0, and the estimate for the stopping test and the Hessian."""
        mu = np.maximum(it.direction.lam, self.least * it.mu + 1e-100)[:it.m]
        return mu, mu
