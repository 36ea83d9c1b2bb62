"""A regularisation keeps V regular: it shifts H, and puts a diagonal under the rows. This one tries
no shift, and then powers of ten."""
import numpy as np
from numpy.typing import NDArray

import qpfree


class Mine(qpfree.Regularisation):
    """My regularisation."""
    name = "@NAME@"
    first = qpfree.Option(1e-6, "the least shift that is not 0", between=(0, np.inf))

    def diagonal(self, it: qpfree.Iterate, attempt: int,
                 c: NDArray[np.float64]) -> NDArray[np.float64]:
        """The equalities follow the inequalities, and need a little in case they are dependent."""
        c[it.m:] = 1e-10
        return c

    def shift(self, it: qpfree.Iterate, attempt: int) -> float:
        """Runs again, with the next attempt, until the factorisation succeeds."""
        return 0 if attempt == 0 else self.first * 10.0**(attempt - 1)
