"""The confidence interval for the channel behind some counts."""

from dataclasses import dataclass

from ._call import call
from ._matrix import Matrix, MatrixLike
from ._record import Record


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Interval(Record):
    """An interval that holds the true capacity with a probability of at least `level`.

    Attributes
    ----------
    lower, upper : float
        In nats.
    level : float
    """

    lower: float
    upper: float
    level: float

    _shown = ("lower", "upper", "level")


def confidence_interval(counts: MatrixLike, level: float = 0.95, *, seed: int = 1, workers: int | None = None) -> Interval:
    """Find an interval for the Shannon capacity of the channel that produced some counts.

    It assumes that, given the inputs, the outputs were drawn independently
    from one unchanging channel.

    Parameters
    ----------
    counts : array_like, sparse matrix or pandas.DataFrame
        Whole numbers, with one row for each input.
    level : float
        Between 0 and 1.
    seed : int
        Decides how the samples are split. Trying seeds until the interval
        pleases voids its level.
    workers : int, optional
        The most threads to use.

    Returns
    -------
    Interval

    Examples
    --------
    >>> import alphacap
    >>> interval = alphacap.confidence_interval([[9000, 1000], [1000, 9000]])
    >>> 0.3 < interval.lower < 0.368 < interval.upper < 0.45
    True
    """
    request = {**Matrix("counts", counts).fields, "normalize": True, "level": level, "seed": seed, "workers": workers}
    return Interval._of(call("confidence_interval", request))
