"""Turning what people have into arrays that the library can read."""

import numbers
import reprlib
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_DOUBLE: np.dtype[Any] = np.dtype(np.float64)
_SINGLE: np.dtype[Any] = np.dtype(np.float32)
_REAL_KINDS = "biuf"
_TIME_KINDS = "mM"


def real_array(name: str, given: Any, keep_single: bool = False) -> NDArray[Any]:
    """Return float64 that is aligned and in C order, with no copy if it is so already. float32 may be kept."""
    array = given if type(given) is np.ndarray else _as_array(name, given)
    if array.dtype is _DOUBLE and array.flags.carray:
        return array
    if array.dtype.kind not in _REAL_KINDS:
        if array.dtype.kind in _TIME_KINDS:
            raise ValueError(f"{name} has dtype {array.dtype}, not that of real numbers")
        array = _from_objects(name, np.asarray(given, dtype=object))
    dtype = _SINGLE if keep_single and array.dtype.char == _SINGLE.char else _DOUBLE
    array = np.asarray(array, dtype, order="C")
    return array if array.flags.aligned else array.copy()


def _as_array(name: str, given: Any) -> NDArray[Any]:
    if isinstance(given, np.ma.MaskedArray) and np.any(given.mask):
        first = tuple(np.argwhere(given.mask)[0].tolist())
        raise ValueError(f"{_place(name, first)} is masked; fill it first")
    try:
        return np.asarray(given)
    except ValueError as error:
        raise ValueError(_raggedness(name, given) or f"{name}: {error}") from None


def _raggedness(name: str, rows: Any) -> str | None:
    """Name the first row that is unlike the first."""
    if not isinstance(rows, (list, tuple)):
        return None
    shapes = [_as_array(f"{name}[{i}]", row).shape for i, row in enumerate(rows)]
    for i, shape in enumerate(shapes):
        if shape != shapes[0]:
            return f"{name}: row {i} has shape {shape}, but row 0 has {shapes[0]}"
    return None


def _from_objects(name: str, objects: NDArray[Any]) -> Array:
    """NumPy's own conversion would read text as numbers and drop imaginary parts."""
    array = np.empty(objects.shape)
    for index, item in np.ndenumerate(objects):
        try:
            array[index] = _real(item)
        except (TypeError, ValueError, OverflowError):
            raise ValueError(f"{_place(name, index)} is {reprlib.repr(item)}, not a real number that float64 holds") from None
    return array


def _real(item: Any) -> float:
    if not isinstance(item, (numbers.Real, Decimal, np.bool_)):
        raise TypeError
    return float(item)


def _place(name: str, index: tuple[int, ...]) -> str:
    if len(index) == 2:
        return f"{name}: row {index[0]}, column {index[1]}"
    return f"{name}{list(index)}" if index else name
