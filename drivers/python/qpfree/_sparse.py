"""Sparse matrices in every SciPy: arrays came in 1.8, and the older classes are being withdrawn."""
from __future__ import annotations

import warnings
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

csr: Any = getattr(sparse, "csr_array", None) or sparse.csr_matrix
coo: Any = getattr(sparse, "coo_array", None) or sparse.coo_matrix


def diagonal(values: ArrayLike) -> Any:
    n = np.size(values)
    return csr((values, np.arange(n), np.arange(n + 1)), shape=(n, n))


@cache
def _matrix_warns() -> bool:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sparse.csr_matrix((1, 1))
    return bool(caught)


def for_users(matrix: Any) -> Any:
    """A sparse matrix as a csr_matrix for as long as SciPy has those, since a strategy may write
    `*` for the product. A dense one stays as it is."""
    if not sparse.issparse(matrix) or not hasattr(sparse, "csr_matrix"):
        return matrix
    if not _matrix_warns():
        return sparse.csr_matrix(matrix)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return sparse.csr_matrix(matrix)
