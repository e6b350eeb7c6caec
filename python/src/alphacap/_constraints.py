"""The arguments cost, budget and equal, as fields of a request."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, real_array
from ._labels import Labels, aligned, axes
from ._message import Fields

Budget: TypeAlias = ArrayLike | Sequence[ArrayLike]


def constraint_fields(cost: Any, budget: Any, equal: Any, inputs: Labels) -> Fields:
    """For a curve they include its "budgets", and the index of the constraint that is "varied"."""
    if cost is None and budget is None and (equal is False or not np.any(equal)):
        return {}
    if cost is None or budget is None:
        raise ValueError("a constraint needs both cost and budget")
    costs = _costs(cost, inputs)
    if costs.ndim not in (1, 2):
        raise ValueError(f"cost must be a vector, or have one row for each constraint, but has shape {costs.shape}")
    if costs.ndim == 1:
        costs, budget = costs[np.newaxis], [budget]
    elif axes(cost) and axes(budget):
        budget = aligned("budget", budget, axes(cost)[0])
    return {"cost": costs, "equal": _equalities(equal, len(costs)), **_budget_fields(budget, len(costs))}


def _costs(cost: Any, inputs: Labels) -> Array:
    # Each series in a list has its own order of labels.
    if isinstance(cost, (list, tuple)) and any(axes(row) for row in cost):
        cost = [aligned(f"cost[{j}]", row, inputs) for j, row in enumerate(cost)]
    return aligned("cost", cost, inputs)


def _equalities(equal: Any, count: int) -> Array:
    flags = real_array("equal", equal)
    if flags.shape not in ((), (count,)) or not np.all((flags == 0) | (flags == 1)):
        raise ValueError(f"equal must be True or False, or one of them for each constraint, not {equal!r}")
    return np.full(count, flags, np.float64)


def _budget_fields(budget: Any, count: int) -> Fields:
    # Only a list may mix numbers with a vector.
    listed = budget if isinstance(budget, (list, tuple)) else np.atleast_1d(real_array("budget", budget))
    budgets = [real_array("budget", one) for one in listed]
    if len(budgets) != count:
        raise ValueError(f"cost has {count} rows, so budget must be a list of {count}")
    fields: Fields = {"budget": np.zeros(count)}
    for j, one in enumerate(budgets):
        if one.ndim == 0:
            fields["budget"][j] = one
        elif one.ndim == 1 and "varied" not in fields:
            fields.update(budgets=one, varied=j)
        else:
            raise ValueError("each budget must be a number, but for one that may be a vector")
    return fields
