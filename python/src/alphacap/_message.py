"""Requests to the library and its replies. The formats are described in bridge/internal/message."""

import pickle
import reprlib
import struct
from typing import Any

import numpy as np

Fields = dict[str, Any]

_NUMBER = struct.Struct("=xcd").pack
_WORD = struct.Struct("=xcq").pack
_ARRAY_KINDS = {
    np.dtype(np.float64): b"d",
    np.dtype(np.float32): b"f",
    np.dtype(np.int32): b"i",
    np.dtype(np.intp): b"p",
}


def write_request(fields: Fields) -> bytes:
    """Leave out fields that are None or False. Arrays go by their address, so they must be aligned, in C order, and kept alive."""
    parts: list[bytes] = []
    for name, value in fields.items():
        if value is None or value is False:
            continue
        parts.append(name.encode())
        if isinstance(value, str):
            word = value.encode(errors="replace")
            parts += _WORD(b"w", len(word)), word
        elif isinstance(value, np.ndarray) and value.ndim > 0:
            parts.append(_array(name, value))
        else:
            parts.append(_number(name, value))
    return b"".join(parts)


def _number(name: str, value: Any) -> bytes:
    try:
        return _NUMBER(b"n", value)
    except (struct.error, OverflowError):
        raise ValueError(f"{name} cannot be {reprlib.repr(value)}") from None


def _array(name: str, array: "np.ndarray[Any, Any]") -> bytes:
    kind = _ARRAY_KINDS.get(array.dtype)
    if kind is None or not array.flags.c_contiguous:
        raise ValueError(f"{name} cannot be an array")
    return struct.pack(f"=xcQq{array.ndim}q", kind, array.ctypes.data, array.ndim, *array.shape)


def read_reply(reply: memoryview) -> Fields:
    """Return its fields, whose arrays are read-only."""
    fields: Fields = pickle.loads(reply)
    for name, value in fields.items():
        kind = type(value)
        if kind is bytes:
            fields[name] = np.frombuffer(value)
        elif kind is tuple:
            fields[name] = np.ndarray(*value)
        elif kind is list:
            fields[name] = _words(value[:-1], np.ndarray(*value[-1]))
    return fields


def _words(different: list[str], places: "np.ndarray[Any, Any]") -> "np.ndarray[Any, Any]":
    words = np.array(different, dtype=str)
    # A million solves that all converged then take no memory.
    return np.broadcast_to(words[0] if len(words) == 1 else words[places], places.shape)
