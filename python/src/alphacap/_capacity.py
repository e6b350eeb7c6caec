"""Capacity: of one channel, along a curve, or of a stack."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import real_array
from ._call import call
from ._constraints import Budget, constraint_fields
from ._labels import aligned, labelled, optional_vector
from ._matrix import Matrix, MatrixLike
from ._message import Fields
from ._record import Integer, Number, Record, Vector, Word, read_only


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Record):
    """A capacity in nats, with its proof.

    For a curve or a stack, its shape comes before that of each attribute.

    Attributes
    ----------
    capacity : float
        The information that `input` achieves.
    lower, upper : float
        Bounds on the true capacity. They allow for rounding, and hold
        whatever the status.
    input, output : ndarray or pandas.Series
        The distributions that prove `lower` and `upper`.
    status : {"converged", "max-iterations", "stalled"}
    alpha : float
    information : {"sibson", "augustin"}
    arimoto_input : ndarray or pandas.Series
        The tilt of `input` that maximises Arimoto's information.
    method : str
        The route that the solve took.
    iterations : int
        This and the two before may be None for a stack.
    multipliers : ndarray or None
        For each constraint, the nats gained per unit of its budget.
    ties : ndarray or None
        Rows of weights on the constraints, which show where they leave no room.
    """

    capacity: Number
    lower: Number
    upper: Number
    input: Vector
    output: Vector
    status: Word
    alpha: Number
    information: str = "sibson"
    arimoto_input: Vector = None
    method: Word = None
    iterations: Integer = None
    multipliers: Vector = None
    ties: Vector = None

    _shown = ("capacity", "lower", "upper", "alpha", "status", "input")

    @property
    def bits(self) -> Number:
        """The capacity in bits."""
        return self.capacity / math.log(2)


def capacity(
    channel: MatrixLike,
    alpha: ArrayLike = 1.0,
    *,
    normalize: bool = False,
    cost: ArrayLike | None = None,
    budget: Budget | None = None,
    equal: ArrayLike = False,
    information: Literal["sibson", "augustin"] | None = None,
    initial: ArrayLike | Result | None = None,
    tol: float | None = None,
    rel_tol: float | None = None,
    max_iter: int | None = None,
    workers: int | None = None,
    algorithm: Literal["auto", "s1", "s2", "a1", "a2"] | None = None,
    stop: Literal["gap", "step"] | None = None,
    literal: bool = False,
    keep_rows: bool = False,
) -> Result:
    """Find the capacity of a channel, between proven bounds.

    Parameters
    ----------
    channel : array_like, sparse matrix or pandas.DataFrame
        One row for each input. A row that sums to within 1% of 1 is rescaled.
        The shape (..., n, m) is a stack of channels.
    alpha : float or array_like
        The order, above 0 and perhaps ``inf``. 1 gives Shannon's capacity.
        An array gives a curve.
    normalize : bool
        Take rows of any sum, such as counts.
    cost : array_like, optional
        One for each input, where ``inf`` forbids it. Several rows are
        several constraints.
    budget : float or array_like, optional
        The greatest mean cost, or a list with one for each row of `cost`.
        A vector in the place of one budget gives a curve.
    equal : bool or array_like of bool
        The mean cost must be the budget exactly.
    information : {"sibson", "augustin"}, optional
        What to maximise, by default Sibson's. It matters only where a
        constraint binds and the order is not 1.
    initial : array_like or Result, optional
        Weights of the inputs, or an earlier result, to start from.
    tol, rel_tol : float, optional
        The gap between the bounds to stop at, in nats or as a share of the
        capacity. Meeting either is enough. With neither, `tol` is 1e-9.
    max_iter : int, optional
        By default 100,000.
    workers : int, optional
        The most threads to use, by default one for each core.
    algorithm : {"auto", "s1", "s2", "a1", "a2"}, optional
        The last four are those of Kamatsuka et al., and Blahut–Arimoto at order 1.
    stop : {"gap", "step"}, optional
        "step" is their rule: stop when an iteration gains less than `tol`.
    literal : bool
        Follow their paper step by step, which is far slower.
    keep_rows : bool
        Do not rescale the rows, to reproduce figures from a rounded matrix.

    Returns
    -------
    Result

    Raises
    ------
    ValueError
        For bad input, or constraints that nothing meets.
    MemoryError
        If the problem is too large.

    Warns
    -----
    ConvergenceWarning
        If a solve ends early. Its bounds still hold.

    Examples
    --------
    >>> import alphacap
    >>> z = [[1, 0], [0.5, 0.5]]
    >>> result = alphacap.capacity(z)
    >>> round(result.capacity, 6), result.input.round(3)
    (0.223144, array([0.6, 0.4]))
    >>> alphacap.capacity(z, alpha=[0.5, 1, 2]).capacity.round(6)
    array([0.158347, 0.223144, 0.287682])
    >>> round(alphacap.capacity([[1, 0], [0, 1]], cost=[0, 1], budget=0.25).bits, 6)
    0.811278
    """
    matrix = Matrix("channel", channel, may_be_stack=True)
    request = {
        **matrix.fields,
        **_order_fields(alpha),
        **constraint_fields(cost, budget, equal, matrix.row_labels),
        **_start_fields(initial, matrix),
        "normalize": normalize,
        "information": information,
        "tol": tol,
        "rel_tol": rel_tol,
        "max_iter": max_iter,
        "workers": workers,
        "algorithm": algorithm,
        "stop": stop,
        "literal": literal,
        "keep_rows": keep_rows,
    }
    is_stack = len(matrix.shape) > 2
    if is_stack + ("orders" in request) + ("budgets" in request) > 1:
        raise ValueError("only one of channel, alpha and budget may hold several at a time")
    if is_stack and cost is None:
        room = _room_for_stack(matrix.shape)
        reply = call("capacity", request | {f"into.{name}": array.reshape(-1) for name, array in room.items()})
        return Result._of({name: read_only(array) for name, array in room.items()} | reply)
    reply = call("capacity", request)
    if matrix.row_labels is not None:
        reply["input"] = labelled(reply["input"], matrix.row_labels)
        reply["arimoto_input"] = labelled(reply["arimoto_input"], matrix.row_labels)
        reply["output"] = labelled(reply["output"], matrix.column_labels)
    return Result._of(reply)


def _order_fields(alpha: ArrayLike) -> Fields:
    if isinstance(alpha, (float, int)):
        return {"alpha": alpha}
    orders = real_array("alpha", alpha)
    return {"orders" if orders.ndim > 0 else "alpha": orders}


def _start_fields(initial: ArrayLike | Result | None, matrix: Matrix) -> Fields:
    if initial is None:
        return {}
    if not isinstance(initial, Result):
        return {"initial": aligned("initial", initial, matrix.row_labels)}
    if np.ndim(initial.capacity) > 0:
        raise ValueError("initial must be the result of one solve, not of a curve or a stack")
    return {
        "result.alpha": initial.alpha,
        "result.input": aligned("initial", initial.input, matrix.row_labels),
        "result.output": real_array("initial", initial.output),
        "result.multipliers": optional_vector("initial", initial.multipliers, None),
    }


def _room_for_stack(shape: tuple[int, ...]) -> Fields:
    """The results of small channels go straight to these, since copying them would take about as long as finding them."""
    *stack, rows, columns = shape
    shapes = {"capacity": stack, "lower": stack, "upper": stack, "input": [*stack, rows], "output": [*stack, columns]}
    return {name: np.empty(each) for name, each in shapes.items()}
