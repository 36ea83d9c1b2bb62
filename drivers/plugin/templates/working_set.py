"""A working set says which inequalities enter V. The others cost the factorisation nothing, and
only limit the step. This one leaves out those that are far away and have a small multiplier."""
import numpy as np
from numpy.typing import NDArray

import qpfree


class Mine(qpfree.WorkingSet):
    """My working set."""
    name = "@NAME@"
    far = qpfree.Option(10.0, "the slack from which a row may be left out", between=(0, np.inf))
    left_out = qpfree.Column("how many rows are not in V")

    def select(self, it: qpfree.Iterate) -> NDArray[np.bool_]:
        """Runs before each factorisation. The slack of a row is -g."""
        member: NDArray[np.bool_] = (-it.g < np.maximum(self.far, it.mu))[:it.m]
        self.left_out = it.m - member.sum()
        return member
