"""A correction bends the search into the arc x + t d + t^2 correction. This one looks ahead to
x + d, and solves with the factor of V for the curvature that it finds there."""
from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

import qpfree


class Mine(qpfree.Correction):
    """My correction."""
    name = "@NAME@"

    def compute(self, it: qpfree.Iterate) -> NDArray[np.float64] | None:
        """Runs before each line search. None means no correction."""
        direction = it.direction
        if it.try_point(it.x + direction.d) == qpfree.Trial.UNDEFINED:
            return None
        bend = it.solve(bottom=-it.xi * (it.trial_g - it.g - direction.change)).d
        return bend if np.linalg.norm(bend) < np.linalg.norm(direction.d) else None
