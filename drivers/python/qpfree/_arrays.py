"""Turning what users return into arrays of the right shape, or into an error that names it."""
from __future__ import annotations

import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from ._sparse import csr
from .errors import Error

Array = NDArray[np.float64]
Indices = NDArray[np.intc]
Matrix = Any  # an Array, or one of SciPy's sparse matrices


def real(value: object, what: str) -> Array:
    if type(value) is np.ndarray and value.dtype == np.float64:
        return value
    try:
        array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
    except ValueError:
        hint = "; is jac=True missing?" if what == "the objective's value" else ""
        raise Error(f"{what} has rows of different lengths: {reprlib.repr(value)}{hint}") from None
    if array.dtype.kind in "fiub":
        return array.astype(np.float64, copy=False)
    if array.dtype.kind == "O":
        try:
            return np.array([float(item) for item in array.flat]).reshape(array.shape)
        except (TypeError, ValueError):
            pass
    raise TypeError(f"{what} must consist of real numbers, but is {reprlib.repr(value)}")


def vector(value: object, count: int, what: str) -> Array:
    """`count` numbers, which may come as a row or a column."""
    array = real(value, what)
    if array.size != count or (array.ndim > 1 and count not in array.shape):
        wanted = "be one number" if count == 1 else f"have shape ({count},)"
        raise Error(f"{what} has shape {array.shape}, and must {wanted}")
    return array.ravel()


def spread(value: object, count: int, what: str) -> Array:
    """`count` numbers, or one for all."""
    array = real(value, what)
    return np.full(count, array.item()) if array.size == 1 else vector(array, count, what)


def matrix(value: Any, rows: int, columns: int, what: str) -> Matrix:
    """A dense or sparse matrix. One of a single row or column may come as a vector."""
    if isinstance(value, LinearOperator):
        value = value @ np.eye(value.shape[1])
    if type(value) is not np.ndarray and sparse.issparse(value):
        real(np.zeros(1, value.dtype), what)
    else:
        value = real(value, what)
    if value.shape == (rows, columns):
        return value
    if min(rows, columns) <= 1 and value.ndim < 2 and np.prod(value.shape) == rows * columns:
        return value.reshape(rows, columns)
    raise Error(f"{what} has shape {value.shape}, and must have shape {(rows, columns)}")


def dense(value: Matrix) -> Array:
    array: Array = value if isinstance(value, np.ndarray) else value.toarray()
    return array


def require_symmetry(value: Matrix, what: str, tolerance: float) -> None:
    whole = value if isinstance(value, np.ndarray) else value.tocsr()
    if abs(whole - whole.T).max() > tolerance * abs(whole).max():
        raise Error(f"{what} is not symmetric; give both of its triangles")


def symmetric(lower: Matrix) -> Matrix:
    """The whole of a matrix, from its lower triangle. Stored zeros stay stored."""
    if isinstance(lower, np.ndarray):
        return np.tril(lower) + np.tril(lower, -1).T
    half = lower.tocoo()
    off = half.row != half.col
    places = np.append(half.row, half.col[off]), np.append(half.col, half.row[off])
    return csr((np.append(half.data, half.data[off]), places), shape=half.shape)


def from_library(parts: tuple[tuple[int, int], Array, tuple[Indices, Indices] | None]) -> Matrix:
    shape, values, compressed = parts
    if compressed is None:
        return values.reshape(shape)
    return csr((values, *compressed), shape=shape)
