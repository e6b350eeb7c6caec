"""What the tests share."""

import importlib
import math
import os
import subprocess
import sys
import textwrap
import unittest
from pathlib import Path

import numpy as np

REPOSITORY = Path(__file__).resolve().parents[2]

BSC = [[0.9, 0.1], [0.1, 0.9]]
Z = [[1.0, 0.0], [0.5, 0.5]]
Z_CAPACITY = math.log(1.25)


def binary_entropy(p):
    return -p * np.log(p) - (1 - p) * np.log(1 - p)


def bsc_capacity(error, alpha=1):
    if alpha == 1:
        return math.log(2) - binary_entropy(error)
    return math.log(2) - np.log(error**alpha + (1 - error) ** alpha) / (1 - alpha)


def bsc_stack(errors):
    errors = np.asarray(errors)[..., None, None]
    return np.where(np.eye(2, dtype=bool), 1 - errors, errors)


def random_channel(*shape):
    return np.random.default_rng(1).dirichlet(np.ones(shape[-1]), shape[:-1])


def slow_channel(size):
    """Its rows are so alike that Blahut–Arimoto's bounds keep closing for hours."""
    noise = np.exp(-np.subtract.outer(np.arange(size), np.arange(size)) ** 2 / size)
    weights = 1 + 1e-3 * noise
    return weights / weights.sum(axis=1, keepdims=True)


def paper_channel():
    return np.loadtxt(REPOSITORY / "examples/paper.csv", delimiter=",")


def optional(name):
    """Imports a module, or skips the test unless everything is required."""
    try:
        return importlib.import_module(name)
    except ImportError:
        if os.environ.get("ALPHACAP_TEST_REQUIRE_PYTHON"):
            raise
        raise unittest.SkipTest(f"{name} is not installed") from None


def run_python(script):
    """Returns what a fresh interpreter prints. It must end well, and print no error."""
    prelude = f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r})\n"
    done = subprocess.run([sys.executable, "-c", prelude + textwrap.dedent(script)], capture_output=True, text=True, timeout=120)
    if done.returncode != 0 or done.stderr:
        raise AssertionError(f"exit status {done.returncode}\n{done.stderr}")
    return done.stdout.strip()


class Case(unittest.TestCase):
    def encloses(self, result, truth, gap=1e-9):
        """The truth may be off by its own rounding."""
        rounding = 1e-14
        self.assertEqual(np.shape(result.lower), np.shape(truth))
        self.assertTrue(np.all(result.lower <= truth + rounding), (result, truth))
        self.assertTrue(np.all(truth - rounding <= result.upper), (result, truth))
        self.assertTrue(np.all(result.upper - result.lower <= gap), result)

    def near(self, got, want, tolerance=1e-9):
        self.assertEqual(np.shape(got), np.shape(want))
        np.testing.assert_allclose(got, want, rtol=0, atol=tolerance)

    def refuses(self, message, function, *args, **keywords):
        with self.assertRaises(ValueError) as raised:
            function(*args, **keywords)
        self.assertIn(message, str(raised.exception))
