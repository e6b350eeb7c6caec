"""The rate–distortion function."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import real_array
from ._call import call
from ._labels import labelled, optional_vector
from ._matrix import Matrix, MatrixLike, is_sparse
from ._record import Integer, Number, Record, Vector, Word, read_only


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RateResult(Record):
    """A point of a rate–distortion function in nats, with its proof.

    For a curve, its shape comes before that of each attribute.

    Attributes
    ----------
    rate : float
        An estimate within the bounds.
    lower, upper : float
        Bounds on the true rate at `limit`. They allow for rounding, and hold
        whatever the status.
    limit : float
        As it was given. At a slope it is `distortion`, rounded up.
    distortion : float
        The mean distortion of the test channel.
    slope : float
        How fast the rate falls, in nats per unit of distortion.
    reproduction : ndarray or pandas.Series
        The distribution that proves both bounds, together with `slope`.
    status : {"converged", "max-iterations", "stalled"}
    iterations : int
    test_channel : ndarray, pandas.DataFrame or None
        One row for each source letter, if it was asked for.
    """

    rate: Number
    lower: Number
    upper: Number
    limit: Number
    distortion: Number
    slope: Number
    reproduction: Vector
    status: Word
    iterations: Integer
    test_channel: Vector = None

    _shown = ("rate", "lower", "upper", "limit", "slope", "status")

    @property
    def bits(self) -> Number:
        """The rate in bits."""
        return self.rate / math.log(2)


def rate_distortion(
    source: ArrayLike | None,
    distortion: ArrayLike,
    limit: ArrayLike | None = None,
    *,
    slope: ArrayLike | None = None,
    test_channel: bool = False,
    initial: ArrayLike | RateResult | None = None,
    tol: float | None = None,
    rel_tol: float | None = None,
    max_iter: int | None = None,
    workers: int | None = None,
) -> RateResult:
    """Find the least rate at which a source can be reproduced within a mean distortion, between proven bounds.

    Parameters
    ----------
    source : array_like or None
        The weights of its letters, of any scale. None makes them equal.
    distortion : array_like or pandas.DataFrame
        One row for each letter and one column for each reproduction.
        ``inf`` forbids a pair.
    limit : float or array_like
        The greatest mean distortion. An array gives a curve.
    slope : float or array_like
        In the place of `limit`: how fast the rate falls at the point to find.
    test_channel : bool
        Return the test channel too, which is as large as `distortion`.
    initial : array_like or RateResult, optional
        Weights of the reproductions, or an earlier result, to start from.
    tol, rel_tol, max_iter, workers
        As for `capacity`, whose errors and warnings it shares.

    Returns
    -------
    RateResult

    Examples
    --------
    >>> import alphacap
    >>> result = alphacap.rate_distortion([0.7, 0.3], [[0, 1], [1, 0]], limit=0.1)
    >>> round(result.rate, 6), round(result.slope, 3)
    (0.285781, 2.197)
    """
    if (limit is None) == (slope is None):
        raise ValueError("give either limit or slope")
    goal = "slope" if limit is None else "limit"
    points = real_array(goal, slope if limit is None else limit)
    matrix = distortion_problem(source, distortion)
    start = initial.reproduction if isinstance(initial, RateResult) else initial
    room = np.empty(points.shape + matrix.shape) if test_channel else None
    request = {
        **matrix.fields,
        goal: points,
        "into.test_channel": None if room is None else room.reshape(-1),
        "initial": optional_vector("initial", start, matrix.column_labels),
        "tol": tol,
        "rel_tol": rel_tol,
        "max_iter": max_iter,
        "workers": workers,
    }
    reply = call("rate_distortion", request)
    reply["reproduction"] = labelled(reply["reproduction"], matrix.column_labels)
    if room is not None:
        reply["test_channel"] = labelled(read_only(room), matrix.row_labels, matrix.column_labels)
    return RateResult._of(reply)


def distortion_problem(source: ArrayLike | None, distortion: MatrixLike) -> Matrix:
    """Return the distortions in float64, with the source among their fields."""
    if is_sparse(distortion):
        raise ValueError("distortion must be dense, since a missing entry could mean 0 or inf")
    matrix = Matrix("distortion", distortion)
    matrix.fields["matrix"] = real_array("distortion", matrix.fields["matrix"])
    matrix.fields["source"] = optional_vector("source", source, matrix.row_labels)
    return matrix
