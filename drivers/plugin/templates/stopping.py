"""A stopping strategy may ask for more than the certificate, and may give up before it holds.
This one also wants a small |Phi|, and gives up after a run of very short steps."""
from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

import qpfree


class Mine(qpfree.Stopping):
    """My stopping test."""
    name = "@NAME@"
    shortest = qpfree.Option(1e-8, "a step length below this is very short", within=(0, 1))

    def create(self, it: qpfree.Iterate) -> None:
        """Numbers and arrays that are set here are saved, so that a run can be resumed."""
        self.count = 0

    def restart(self, it: qpfree.Iterate) -> None:
        """Runs before the first iteration of each phase."""
        self.count = 0

    def converged(self, it: qpfree.Iterate, multipliers: NDArray[np.float64]) -> bool:
        """Runs only where the certificate is likely to hold."""
        return it.phi(multipliers) <= 100 * float(it.option("tol"))

    def gives_up(self, it: qpfree.Iterate) -> str | None:
        """Runs after each step. A reason ends the run, though never as optimal."""
        self.count = self.count + 1 if it.t < self.shortest else 0
        return "ten steps in a row were very short" if self.count >= 10 else None
