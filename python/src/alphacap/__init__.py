"""The capacity of a discrete channel, fast and with proof.

A channel is a matrix with one row for each input and one column for each
output. Everything is in nats, and rows and columns are counted from 0.

Examples
--------
>>> import alphacap
>>> result = alphacap.capacity([[0.9, 0.1], [0.1, 0.9]])
>>> round(result.bits, 6)
0.531004
"""

from ._call import ConvergenceWarning
from ._capacity import Result, capacity
from ._confidence import Interval, confidence_interval
from ._distortion import RateResult, rate_distortion
from ._exponents import Exponent, Exponents, exponents
from ._measures import conditional_entropy, divergence, entropy, gallager_e0, information, tilt
from ._verify import Verdict, verify

__all__ = [
    "ConvergenceWarning",
    "Exponent",
    "Exponents",
    "Interval",
    "RateResult",
    "Result",
    "Verdict",
    "capacity",
    "conditional_entropy",
    "confidence_interval",
    "divergence",
    "entropy",
    "exponents",
    "gallager_e0",
    "information",
    "rate_distortion",
    "tilt",
    "verify",
]

# Pickles then name the package, and keep opening when its private modules move.
for _name in __all__:
    globals()[_name].__module__ = __name__
