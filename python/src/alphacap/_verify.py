"""Checking a result without trusting the solver."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import real_array
from ._call import call
from ._capacity import Result
from ._constraints import Budget, constraint_fields
from ._distortion import RateResult, distortion_problem
from ._labels import aligned, optional_vector
from ._matrix import Matrix, MatrixLike
from ._message import Fields
from ._record import Flag, Number, Record, read_only


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Verdict(Record):
    """What a result's distributions prove. It is true if every bound is confirmed.

    For a curve or a stack, each attribute has its shape.

    Attributes
    ----------
    confirmed : bool
        Both bounds are proven. One that is not may still be true.
    lower, upper : float
        The best bounds that the distributions prove, in nats.
    lower_margin, upper_margin : float
        How far each claimed bound is on the safe side of that. It is
        negative if the bound is not confirmed.
    """

    confirmed: Flag
    lower: Number
    upper: Number
    lower_margin: Number
    upper_margin: Number

    _shown = ("confirmed", "lower", "upper", "lower_margin", "upper_margin")

    def __bool__(self) -> bool:
        return bool(np.all(self.confirmed))


def verify(
    matrix: MatrixLike,
    result: Result | RateResult,
    *,
    cost: ArrayLike | None = None,
    budget: Budget | None = None,
    equal: ArrayLike = False,
    keep_rows: bool = False,
    source: ArrayLike | None = None,
    workers: int | None = None,
) -> Verdict:
    """Check the bounds of a result in interval arithmetic, by code that shares nothing with the solver.

    Parameters
    ----------
    matrix : array_like, sparse matrix or pandas.DataFrame
        The channel or stack that was solved, whose rows may have any sum, or
        the distortions.
    result : Result or RateResult
        Of one solve, a curve or a stack.
    cost, budget, equal, keep_rows
        As they were given to `capacity`.
    source : array_like, optional
        As it was given to `rate_distortion`.
    workers : int, optional
        The most threads to use.

    Returns
    -------
    Verdict

    Examples
    --------
    >>> import alphacap, dataclasses
    >>> z = [[1, 0], [0.5, 0.5]]
    >>> result = alphacap.capacity(z)
    >>> alphacap.verify(z, result).confirmed
    True
    >>> alphacap.verify(z, dataclasses.replace(result, upper=0.22)).confirmed
    False
    """
    if isinstance(result, Result):
        if source is not None:
            raise ValueError("source is only for a RateResult")
        if result.multipliers is not None and cost is None:
            raise ValueError("the result was found under constraints, so give its cost and budget")
        given = Matrix("matrix", matrix, may_be_stack=True)
        problem = constraint_fields(cost, budget, equal, given.row_labels) | {"information": result.information, "keep_rows": keep_rows}
        operation, claims = "verify_capacity", _capacity_claims(result, given)
    elif isinstance(result, RateResult):
        if cost is not None or budget is not None or keep_rows:
            raise ValueError("cost, budget and keep_rows are not for a RateResult")
        given, problem = distortion_problem(source, matrix), {}
        operation, claims = "verify_rate", _rate_claims(result, given)
    else:
        raise ValueError(f"result must be a Result or a RateResult, not {type(result).__name__}")
    return _check_each(operation, problem | given.fields | {"workers": workers}, claims)


def _capacity_claims(result: Result, matrix: Matrix) -> Fields:
    return {
        **_numbers(result, "alpha", "capacity", "lower", "upper"),
        "input": aligned("result.input", result.input, matrix.row_labels),
        "output": aligned("result.output", result.output, matrix.column_labels),
        "multipliers": optional_vector("result.multipliers", result.multipliers, None),
        "ties": optional_vector("result.ties", result.ties, None),
    }


def _rate_claims(result: RateResult, matrix: Matrix) -> Fields:
    reproduction = aligned("result.reproduction", result.reproduction, matrix.column_labels)
    return {**_numbers(result, "limit", "slope", "lower", "upper"), "reproduction": reproduction}


def _numbers(result: Record, *names: str) -> Fields:
    return {name: real_array(f"result.{name}", getattr(result, name)) for name in names}


def _check_each(operation: str, problem: Fields, claims: Fields) -> Verdict:
    """Check the one result, or each of a curve or stack."""
    shape = claims["lower"].shape
    _check_shapes(problem, claims, shape)
    replies = [call(operation, _problem_at(problem, index) | _claim_at(claims, index)) for index in np.ndindex(shape)]
    return Verdict._of(_stacked(replies, shape) if shape else replies[0])


def _check_shapes(problem: Fields, claims: Fields, shape: tuple[int, ...]) -> None:
    for name, value in claims.items():
        if np.ndim(value) > 0 and value.shape[:len(shape)] != shape:
            raise ValueError(f"result.{name} has shape {value.shape}, but result.lower has {shape}")
    stack = problem["matrix"].shape[:-2]
    if stack not in ((), shape):
        raise ValueError(f"the stack has shape {stack}, but the result has {shape}")
    if "budgets" in problem and problem["budgets"].shape != shape:
        raise ValueError(f"the budgets have shape {problem['budgets'].shape}, but the result has {shape}")


def _problem_at(problem: Fields, index: tuple[int, ...]) -> Fields:
    one = problem.copy()
    if one["matrix"].ndim > 2:
        one["matrix"] = one["matrix"][index]
    if "budgets" in one:
        one["budget"] = one["budget"].copy()
        one["budget"][one["varied"]] = one["budgets"][index]
    return one


def _claim_at(claims: Fields, index: tuple[int, ...]) -> Fields:
    """What all of the results share, as a stack does its order, is no array."""
    return {f"result.{name}": value[index] if np.ndim(value) > 0 else value for name, value in claims.items()}


def _stacked(replies: list[Fields], shape: tuple[int, ...]) -> Fields:
    columns = {part.name: np.reshape([reply[part.name] for reply in replies], shape) for part in fields(Verdict)}
    return {name: read_only(column) for name, column in columns.items()}
