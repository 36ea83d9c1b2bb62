"""A scaling chooses the factors by which f, the constraints and the variables are multiplied. This
one measures each variable by its start, and f by its gradient."""
import numpy as np

import qpfree


class Mine(qpfree.Scaling):
    """My scaling."""
    name = "@NAME@"
    slope = qpfree.Option(10.0, "the largest entry of the scaled gradient", between=(0, np.inf))

    def compute(self, it: qpfree.Iterate, known: qpfree.Known, scales: qpfree.Scales) -> None:
        """Runs before anything is evaluated, and again as each phase begins.

        The iterate is seen through the scales in force, which are those that arrive.
        """
        if known == qpfree.Known.START:
            scales.variables = 1 / np.maximum(1, abs(it.x))
        if known == qpfree.Known.OBJECTIVE and it.gradient.any():
            scales.objective *= self.slope / abs(it.gradient).max()
