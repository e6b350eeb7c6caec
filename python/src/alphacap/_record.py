"""What all results have in common."""

from typing import Any, ClassVar, TypeAlias, TypeVar

import numpy as np

from ._labels import axes, labelled
from ._message import Fields

# What one result has as a number, a stack or curve has as an array.
Number: TypeAlias = float | Any
Integer: TypeAlias = int | Any
Flag: TypeAlias = bool | Any
Word: TypeAlias = str | Any
# An array, or a pandas.Series or DataFrame where there are labels.
Vector: TypeAlias = Any

R = TypeVar("R", bound="Record")


class Record:
    """The base of frozen dataclasses whose arrays are read-only too, even after pickling."""

    # The fields that repr shows.
    _shown: ClassVar[tuple[str, ...]]

    @classmethod
    def _of(cls: type[R], fields: Fields) -> R:
        """Take over the fields. A frozen dataclass's own __init__ would take longer than a small solve."""
        record = object.__new__(cls)
        object.__setattr__(record, "__dict__", fields)
        return record

    def __setstate__(self, fields: Fields) -> None:
        vars(self).update({name: read_only(value) for name, value in fields.items()})

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={_brief(getattr(self, name))}" for name in self._shown)
        return f"{type(self).__name__}({shown})"


def read_only(value: Any) -> Any:
    """Return a view that cannot be written, if it is an array, series or frame."""
    labels = axes(value)
    if labels:
        return labelled(read_only(value.to_numpy()), *labels)
    if isinstance(value, np.ndarray):
        value = value.view()
        value.flags.writeable = False
    return value


def _brief(value: Any) -> str:
    most_items = 8
    if isinstance(value, float):
        return f"{value:.12g}"
    if not isinstance(value, np.ndarray) and not axes(value):
        return repr(value)
    if value.ndim > 1 or value.size > most_items:
        return f"<shape {value.shape}>"
    if axes(value):
        return "{" + ", ".join(f"{label!r}: {item:.6g}" for label, item in value.items()) + "}"
    return "[" + ", ".join(f"{item:.6g}" if isinstance(item, float) else repr(item) for item in value.tolist()) + "]"
