"""A matrix in any of the forms that are taken, as fields of a request."""

import sys
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import real_array
from ._labels import Labels, axes
from ._message import Fields


class Sparse(Protocol):
    """A sparse matrix or array of SciPy's."""

    def tocsr(self) -> Any:
        """Return it as compressed sparse rows."""


MatrixLike: TypeAlias = ArrayLike | Sparse


class Matrix:
    """A dense or sparse matrix, or a stack of dense ones, with any labels."""

    __slots__ = ("fields", "shape", "row_labels", "column_labels")

    def __init__(self, name: str, given: Any, may_be_stack: bool = False) -> None:
        self.fields: Fields
        self.shape: tuple[int, ...]
        self.row_labels: Labels = None
        self.column_labels: Labels = None
        if is_sparse(given):
            self.shape = given.shape
            _check_shape(name, self.shape, may_be_stack=False)
            self.fields = _sparse_fields(name, given.tocsr())
            return
        entries = real_array(name, given, keep_single=True)
        self.shape = entries.shape
        _check_shape(name, self.shape, may_be_stack)
        self.fields = {"matrix": entries}
        if entries is not given:
            self.row_labels, self.column_labels = axes(given) or (None, None)


def is_sparse(given: Any) -> bool:
    """SciPy is used only if the caller has imported it."""
    sparse = sys.modules.get("scipy.sparse")
    return type(given) is not np.ndarray and sparse is not None and sparse.issparse(given)


def _check_shape(name: str, shape: tuple[int, ...], may_be_stack: bool) -> None:
    if len(shape) < 2 or (len(shape) > 2 and not may_be_stack):
        raise ValueError(f"{name} must be a matrix, but has shape {shape}")


def _sparse_fields(name: str, rows: Any) -> Fields:
    stored = rows.indptr[-1]
    if rows.dtype.kind == "c":
        raise ValueError(f"{name} is complex, but its entries must be real")
    # The library refuses a width beyond int32 before it looks at the columns.
    return {
        "matrix": real_array(name, rows.data[:stored]),
        "row_starts": np.ascontiguousarray(rows.indptr, np.intp),
        "columns": np.ascontiguousarray(rows.indices[:stored], np.int32),
        "width": rows.shape[1],
    }
