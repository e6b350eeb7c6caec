"""Error exponents."""

from dataclasses import dataclass, fields
from typing import Literal

from numpy.typing import ArrayLike

from ._arrays import real_array
from ._call import call
from ._constraints import constraint_fields
from ._matrix import Matrix, MatrixLike
from ._record import Flag, Number, Record


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Exponent(Record):
    """The greatest E(ρ) − ρ·rate over a range of ρ, where E(ρ) is ρ times the capacity of order 1/(1+ρ).

    Attributes
    ----------
    value : float
        In nats. It is ``inf`` only where that is proven.
    rho : float
        Where the value is reached.
    accuracy : float
        An estimate of the error, and no proof.
    truncated : bool
        The value was still rising at the greatest ρ that could be solved, so
        it is a lower bound.
    """

    value: Number
    rho: Number
    accuracy: Number
    truncated: Flag

    _shown = ("value", "rho")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Exponents(Record):
    """A channel's error exponents. For an array of rates, their attributes have its shape.

    Attributes
    ----------
    rate : float
    random_coding, sphere_packing, correct_decoding : Exponent
        With ρ from 0 to 1, from 0 up, and from −1 to 0.
    """

    rate: Number
    random_coding: Exponent
    sphere_packing: Exponent
    correct_decoding: Exponent

    _shown = ("rate", "random_coding", "sphere_packing", "correct_decoding")


def exponents(
    channel: MatrixLike,
    rate: ArrayLike,
    *,
    normalize: bool = False,
    cost: ArrayLike | None = None,
    budget: ArrayLike | None = None,
    equal: ArrayLike = False,
    information: Literal["sibson", "augustin"] | None = None,
    tol: float | None = None,
    max_iter: int | None = None,
    workers: int | None = None,
) -> Exponents:
    """Find the error exponents of a channel.

    Parameters
    ----------
    channel : array_like, sparse matrix or pandas.DataFrame
        One row for each input.
    rate : float or array_like
        In nats per use. Many rates in one call share their work.
    information : {"sibson", "augustin"}, optional
        Under constraints, Sibson's gives the exponents of inputs drawn
        independently, and Augustin's those of constant-composition codes.
    normalize, cost, budget, equal, tol, max_iter, workers
        As for `capacity`, with one number for each budget.

    Returns
    -------
    Exponents

    Examples
    --------
    >>> import alphacap
    >>> found = alphacap.exponents([[0.9, 0.1], [0.1, 0.9]], rate=0.05)
    >>> round(found.random_coding.value, 6), found.random_coding.rho
    (0.173144, 1.0)
    """
    matrix = Matrix("channel", channel)
    request = {
        **matrix.fields,
        **constraint_fields(cost, budget, equal, matrix.row_labels),
        "rate": real_array("rate", rate),
        "normalize": normalize,
        "information": information,
        "tol": tol,
        "max_iter": max_iter,
        "workers": workers,
    }
    if "budgets" in request:
        raise ValueError("exponents take one number for each budget")
    reply = call("exponents", request)

    def exponent(name: str) -> Exponent:
        return Exponent._of({part.name: reply[f"{name}.{part.name}"] for part in fields(Exponent)})

    return Exponents(
        rate=reply["rate"],
        random_coding=exponent("random_coding"),
        sphere_packing=exponent("sphere_packing"),
        correct_decoding=exponent("correct_decoding"),
    )
