"""Information measures. Each takes a distribution as weights of any scale."""

from typing import Literal

from numpy.typing import ArrayLike

from ._arrays import real_array
from ._call import call
from ._labels import Labels, aligned, axes, labelled, optional_vector
from ._matrix import Matrix, MatrixLike
from ._message import Fields
from ._record import Vector


def information(
    channel: MatrixLike,
    p: ArrayLike | None = None,
    alpha: float = 1.0,
    *,
    kind: Literal["sibson", "arimoto", "augustin"] = "sibson",
    normalize: bool = False,
) -> float:
    """Return the information of order `alpha` between a channel's input and output, in nats.

    Parameters
    ----------
    channel : array_like, sparse matrix or pandas.DataFrame
        One row for each input.
    p : array_like, optional
        The weights of the inputs, by default equal.
    alpha : float
        At 1, every kind is Shannon's mutual information.
    kind : {"sibson", "arimoto", "augustin"}
    normalize : bool
        Take rows of any sum.

    Examples
    --------
    >>> import alphacap
    >>> round(alphacap.information([[1, 0], [0.5, 0.5]], [0.6, 0.4]), 6)
    0.223144
    """
    request = _channel_fields(channel, p, normalize) | {"alpha": alpha, "kind": kind}
    return float(call("information", request)["value"])


def conditional_entropy(channel: MatrixLike, p: ArrayLike | None = None, alpha: float = 1.0, *, normalize: bool = False) -> float:
    """Return Arimoto's entropy of a channel's input given its output, in nats.

    Parameters
    ----------
    channel, p, alpha, normalize
        As for `information`.

    Examples
    --------
    >>> import alphacap
    >>> round(alphacap.conditional_entropy([[0.9, 0.1], [0.1, 0.9]]), 6)
    0.325083
    """
    request = _channel_fields(channel, p, normalize) | {"alpha": alpha}
    return float(call("conditional_entropy", request)["value"])


def gallager_e0(channel: MatrixLike, p: ArrayLike | None = None, rho: float = 1.0, *, normalize: bool = False) -> float:
    """Return Gallager's function E0(ρ, p), in nats.

    Parameters
    ----------
    channel, p, normalize
        As for `information`.
    rho : float
        From −1 up.

    Examples
    --------
    >>> import alphacap
    >>> round(alphacap.gallager_e0([[0.9, 0.1], [0.1, 0.9]], rho=1), 6)
    0.223144
    """
    request = _channel_fields(channel, p, normalize) | {"rho": real_array("rho", rho)}
    return float(call("gallager_e0", request)["value"])


def entropy(p: ArrayLike, alpha: float = 1.0) -> float:
    """Return Rényi's entropy, in nats.

    Parameters
    ----------
    p : array_like
        A vector of weights.
    alpha : float
        1 gives Shannon's entropy.

    Examples
    --------
    >>> import alphacap
    >>> round(alphacap.entropy([1, 1], alpha=2), 6)
    0.693147
    """
    return float(call("entropy", {"p": real_array("p", p), "alpha": alpha})["value"])


def divergence(p: ArrayLike, q: ArrayLike, alpha: float = 1.0) -> float:
    """Return Rényi's divergence of `p` from `q`, in nats.

    Parameters
    ----------
    p, q : array_like
        Vectors of weights.
    alpha : float
        1 gives the Kullback–Leibler divergence.

    Examples
    --------
    >>> import alphacap
    >>> round(alphacap.divergence([1, 0], [1, 3]), 6)
    1.386294
    """
    request = {"p": real_array("p", p), "q": aligned("q", q, _labels_of(p)), "alpha": alpha}
    return float(call("divergence", request)["value"])


def tilt(p: ArrayLike, alpha: float) -> Vector:
    """Return the distribution that is proportional to ``p ** alpha``.

    Parameters
    ----------
    p : array_like
        A vector of weights. A pandas.Series gives one back.
    alpha : float

    Examples
    --------
    >>> import alphacap
    >>> alphacap.tilt([1, 2], alpha=2)
    array([0.2, 0.8])
    """
    tilted = call("tilt", {"p": real_array("p", p), "alpha": alpha})["value"]
    return labelled(tilted.copy(), _labels_of(p))


def _labels_of(vector: ArrayLike) -> Labels:
    return next(iter(axes(vector)), None)


def _channel_fields(channel: MatrixLike, p: ArrayLike | None, normalize: bool) -> Fields:
    matrix = Matrix("channel", channel)
    return {**matrix.fields, "p": optional_vector("p", p, matrix.row_labels), "normalize": normalize}
