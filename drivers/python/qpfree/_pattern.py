"""The fixed pattern that the library needs, for sparse matrices whose entries come and go."""
from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ._arrays import Array, Indices, Matrix
from ._sparse import coo
from .errors import Error


class Outgrown(Error):
    """A matrix had a value outside its pattern, which has now grown to hold it."""

    def __init__(self, message: str, pattern: Pattern | None = None) -> None:
        super().__init__(message)
        self.pattern = pattern


class Pattern:
    """Entries in the order of compressed rows. A `symmetric` one holds the lower triangle."""

    def __init__(self, columns: int, what: str, symmetric: bool = False,
                 grows: bool = True) -> None:
        self.columns, self.what, self.symmetric, self.grows = columns, what, symmetric, grows
        self.keys = np.arange(columns if symmetric else 0, dtype=np.int64) * (columns + 1)

    def add(self, rows: ArrayLike, columns: ArrayLike) -> None:
        i, j = np.asarray(rows, np.int64), np.asarray(columns, np.int64)
        if self.symmetric:
            i, j = np.maximum(i, j), np.minimum(i, j)
        self.keys = np.union1d(self.keys, i * self.columns + j)

    def include(self, matrix: Matrix) -> None:
        """Adds the stored entries of a sparse matrix, zeros too, or all those of a dense one."""
        stored = coo(matrix if sparse.issparse(matrix) else np.ones(matrix.shape))
        self.add(stored.row, stored.col)

    def indices(self) -> tuple[Indices, Indices]:
        rows, columns = np.divmod(self.keys, self.columns)
        return rows.astype(np.intc), columns.astype(np.intc)

    def values(self, matrix: Matrix) -> Array:
        entries = coo(matrix)
        wanted = entries.data != 0
        if self.symmetric:
            wanted &= entries.col <= entries.row
        keys: NDArray[np.int64] = (entries.row[wanted].astype(np.int64) * self.columns
                                   + entries.col[wanted])
        places = np.searchsorted(self.keys, keys)
        new = np.append(self.keys, -1)[places] != keys
        if new.any():
            message = (f"{self.what} has a value at {divmod(int(keys[new][0]), self.columns)}, "
                       "outside its first pattern; store zeros in all entries that may be needed")
            if not self.grows:
                raise Error(message)
            self.include(matrix)
            raise Outgrown(message, self)
        return np.bincount(places, entries.data[wanted], len(self.keys)).astype(np.float64)
