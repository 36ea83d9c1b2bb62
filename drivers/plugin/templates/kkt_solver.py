"""A way to solve with V. This one eliminates lambda, and factorises H + shift I + J.T W J as a
dense matrix."""
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

import qpfree


def dense(matrix: Any) -> NDArray[np.float64]:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix)


class Mine(qpfree.KktSolver):
    """My linear solver."""
    name = "@NAME@"

    def factorise(self, it: qpfree.Iterate, shift: float) -> bool:
        """False if the matrix is not positive definite; a larger shift then follows."""
        self.j = dense(it.jacobian)
        k = (self.j.T * (-it.xi / it.diagonal)) @ self.j + dense(it.hessian)
        try:
            self.factor = linalg.cho_factor(k + shift * np.eye(it.n))
        except (linalg.LinAlgError, ValueError):
            return False
        return True

    def solve(self, it: qpfree.Iterate, top: NDArray[np.float64],
              bottom: NDArray[np.float64]) -> qpfree.Solution:
        """Solves V (d, lambda) = (top, bottom), and gives the change in each row along d too."""
        d = linalg.cho_solve(self.factor, top - self.j.T @ (bottom / it.diagonal))
        change = self.j @ d
        return qpfree.Solution(d, (bottom - it.xi * change) / it.diagonal, change)
