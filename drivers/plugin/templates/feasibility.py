"""A feasibility strategy describes the problem that Phase I or restoration solves, and says when it
is over. This one minimises the largest violation, with a slight pull toward the start."""
import numpy as np

import qpfree


class Mine(qpfree.Feasibility):
    """My search for a feasible point."""
    name = "@NAME@"
    pull = qpfree.Option(1e-4, "the weight of the squared distance", within=(0, np.inf))

    def violation(self, it: qpfree.Iterate) -> float:
        """The rows are the general inequalities, the bounds and the equalities, in that order."""
        rows = abs(it.g[it.m:]) if self.restoring else it.g[:it.m - it.bound_rows]
        return float(rows.max(initial=-np.inf))

    def describe(self, it: qpfree.Iterate, phase: qpfree.Phase, problem: qpfree.Auxiliary) -> None:
        self.restoring = phase == qpfree.Phase.RESTORATION
        self.enough = 0.1 * self.violation(it) if self.restoring else -1e-3
        t = problem.add_variable(start=2 * abs(self.violation(it)) + 0.1, lower=-1)
        for row in range(it.m - it.bound_rows):
            problem.add_row(row, 1, None if self.restoring else t)
        for row in range(it.m, it.rows) if self.restoring else ():
            problem.add_row(row, 1, t)
            problem.add_row(row, -1, t)
        problem.stay_near(self.pull)

    def review(self, it: qpfree.Iterate, auxiliary: qpfree.Iterate, ended: bool) -> qpfree.Finding:
        """Runs after each step, with `it` at the new x."""
        left = self.violation(it)
        found = left <= self.enough or (ended and left < 0)
        return qpfree.Finding.FOUND if found else qpfree.Finding.SEEKING
