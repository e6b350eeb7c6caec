"""The labels of pandas' frames and series. pandas is used only if the caller has imported it."""

import sys
from typing import Any, TypeAlias

from ._arrays import Array, real_array

# A pandas.Index, or None where there are no labels.
Labels: TypeAlias = Any


def axes(given: Any) -> list[Labels]:
    """Return the labels along each axis of a frame or series, and an empty list for anything else."""
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(given, (pandas.DataFrame, pandas.Series)):
        return []
    return list(given.axes)


def labelled(values: Array, *labels: Labels) -> Any:
    """Put the labels on the last axes, without a copy. An array stays one if it has no labels, or too many axes."""
    if labels[-1] is None or values.ndim > 2:
        return values
    pandas = sys.modules["pandas"]
    if values.ndim == 1:
        return pandas.Series(values, labels[-1], copy=False)
    return pandas.DataFrame(values, labels[0] if len(labels) == 2 else None, labels[-1], copy=False)


def aligned(name: str, given: Any, labels: Labels) -> Array:
    """Return an array whose last axis is in the order of the labels, if both have labels."""
    values = real_array(name, given)
    own = axes(given)
    if labels is None or not own or own[-1].equals(labels):
        return values
    advice = "pass its .to_numpy() to match by position"
    if not (own[-1].is_unique and labels.is_unique):
        raise ValueError(f"{name} cannot be matched by labels that repeat; {advice}")
    places = own[-1].get_indexer(labels)
    if places.min(initial=0) < 0:
        raise ValueError(f"{name} lacks the label {labels.tolist()[places.argmin()]!r}; {advice}")
    if len(own[-1]) > len(labels):
        raise ValueError(f"{name} has the unknown label {own[-1].difference(labels, sort=False).tolist()[0]!r}")
    return real_array(name, values[..., places])


def optional_vector(name: str, given: Any, labels: Labels) -> Array | None:
    """Return None for None, and otherwise the aligned array."""
    return None if given is None else aligned(name, given, labels)
