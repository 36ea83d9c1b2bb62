"""An acceptance strategy defines the merit function, and says whether a trial point is good enough.
This one is Armijo's test on f + penalty * sum |h|, with a penalty that never falls."""
import numpy as np
from numpy.typing import NDArray

import qpfree


class Mine(qpfree.Acceptance):
    """My test of a trial point."""
    name = "@NAME@"
    margin = qpfree.Option(2.0, "the penalty over the largest multiplier", within=(1, 1e6))

    def penalty(self, it: qpfree.Iterate, solution: qpfree.Solution) -> float:
        """The equalities h are the rows from m on."""
        return max(it.penalty, self.margin * float(abs(solution.lam[it.m:]).max(initial=0)))

    def merit(self, it: qpfree.Iterate, f: float, g: NDArray[np.float64]) -> float:
        return f + it.penalty * float(abs(g[it.m:]).sum())

    def slope(self, it: qpfree.Iterate, solution: qpfree.Solution) -> float:
        h, change = it.g[it.m:], solution.change[it.m:]
        return float(it.gradient @ solution.d + it.penalty * np.sum(abs(h + change) - abs(h)))

    def accepts(self, it: qpfree.Iterate, t: float, rise: float) -> bool:
        allowed = rise + it.noise + float(it.option("theta")) * t * it.slope
        return it.trial_merit() - it.merit <= allowed
