"""A rule for the matrix H. This one is BFGS, skipping steps that show too little curvature."""
import numpy as np

import qpfree


class Mine(qpfree.Hessian):
    """My Hessian rule."""
    name = "@NAME@"
    threshold = qpfree.Option(1e-4, "skip the update below this sy / sHs", between=(0, 1))
    skipped = qpfree.Column("1 if the update was skipped")

    def update(self, it: qpfree.Iterate) -> None:
        """Runs at each new point. The matrix starts as the identity."""
        s, y = it.step, it.gradient_change
        if s is None or y is None:
            return
        hs = self.matrix @ s
        self.skipped = not (s @ hs > 0 and s @ y > self.threshold * (s @ hs))
        if not self.skipped:
            self.matrix += np.outer(y, y) / (s @ y) - np.outer(hs, hs) / (s @ hs)
