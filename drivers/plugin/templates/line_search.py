"""A line search chooses t on the arc x + t d + t^2 correction. This one starts just short of the
linearised boundary, and backtracks."""
import qpfree


class Mine(qpfree.LineSearch):
    """My line search."""
    name = "@NAME@"
    shrink = qpfree.Option(0.5, "the factor that shortens a step", between=(0, 1))
    cuts = qpfree.Column("how often t was cut")

    def search(self, it: qpfree.Iterate) -> float:
        """A t at which the arc is strictly feasible, or 0 to give up."""
        t = it.longest_step(it.direction, keep=0.005)
        self.cuts = 0
        while it.try_step(t) != qpfree.Trial.GIVE_UP:
            if it.accepts(t):  # false at an infeasible point, where f is not evaluated
                return t
            t *= self.shrink
            self.cuts += 1
        return 0
