"""The rate–distortion function."""

import math
from dataclasses import replace

import numpy as np
from support import Case, binary_entropy, optional

import alphacap

SOURCE = [0.7, 0.3]
HAMMING = 1 - np.eye(2)


def rate(limit):
    return binary_entropy(0.3) - binary_entropy(limit)


class RateDistortion(Case):
    def test_a_limit(self):
        for distortion in HAMMING, HAMMING.astype(np.float32), HAMMING.astype(bool), HAMMING.tolist():
            result = alphacap.rate_distortion(SOURCE, distortion, limit=0.1)
            self.encloses(result, rate(0.1))
        self.near(result.bits, rate(0.1) / math.log(2), 2e-9)
        self.near([result.limit, result.distortion, result.slope], [0.1, 0.1, math.log(9)], 1e-4)
        self.near(result.reproduction, [0.75, 0.25], 1e-4)
        self.assertIsNone(result.test_channel)
        self.encloses(alphacap.rate_distortion(SOURCE, HAMMING, 0.2, initial=result), rate(0.2))
        self.encloses(alphacap.rate_distortion(None, HAMMING, 0.1), math.log(2) - binary_entropy(0.1))

    def test_curves(self):
        limits = np.array([[0.2, 0.01, 0.1]])
        self.encloses(alphacap.rate_distortion(SOURCE, HAMMING, limits), rate(limits))
        at_slopes = alphacap.rate_distortion(SOURCE, HAMMING, slope=np.log(1 / limits - 1))
        self.near(at_slopes.limit, limits, 1e-4)
        self.encloses(at_slopes, rate(at_slopes.limit))
        self.assertEqual(alphacap.rate_distortion(SOURCE, HAMMING, []).reproduction.shape, (0, 2))

    def test_reference_values(self):
        x = np.linspace(-7.92, 7.92, 100)
        curve = alphacap.rate_distortion(np.exp(-abs(x)), abs(x - x[:, None]), [0.1, 0.5, 0.9])
        self.near(curve.rate, [2.1530359226, 0.6829535295, 0.1010437158], 2e-9)

    def test_the_test_channels_achieve_the_curve(self):
        limits = np.array([0.2, 0.1])
        channels = alphacap.rate_distortion(SOURCE, HAMMING, limits, test_channel=True).test_channel
        self.near((channels * HAMMING).sum(axis=2) @ SOURCE, limits, 1e-8)
        self.near([alphacap.information(channel, SOURCE) for channel in channels], rate(limits), 1e-8)

    def test_labels(self):
        pandas = optional("pandas")
        frame, source = pandas.DataFrame(HAMMING, ["a", "b"], ["A", "B"]), pandas.Series({"b": 0.3, "a": 0.7})
        result = alphacap.rate_distortion(source, frame, 0.1, test_channel=True)
        self.near([result.reproduction["A"], result.test_channel.loc["b", "B"]], [0.75, 0.75], 1e-4)
        self.assertTrue(alphacap.verify(frame, result, source=source))

    def test_verify(self):
        curve = alphacap.rate_distortion(SOURCE, HAMMING, [0.1, 0.2])
        self.assertTrue(alphacap.verify(HAMMING, curve, source=SOURCE))
        self.assertFalse(alphacap.verify(HAMMING, curve))
        verdict = alphacap.verify(HAMMING, replace(curve, lower=curve.lower + [0, 1e-4]), source=SOURCE)
        self.assertEqual(verdict.confirmed.tolist(), [True, False])
        self.refuses("cost", alphacap.verify, HAMMING, curve, cost=[0, 1], budget=1)
        self.refuses("source", alphacap.verify, HAMMING, alphacap.capacity(HAMMING), source=SOURCE)

    def test_an_early_end_warns(self):
        x = np.linspace(-4, 4, 50)
        with self.assertWarns(alphacap.ConvergenceWarning):
            result = alphacap.rate_distortion(None, (x - x[:, None]) ** 2, 0.5, max_iter=1)
        self.assertEqual(result.status, "max-iterations")

    def test_refusals(self):
        solve = alphacap.rate_distortion
        self.refuses("either limit or slope", solve, SOURCE, HAMMING)
        self.refuses("either limit or slope", solve, SOURCE, HAMMING, 0.1, slope=1)
        self.refuses("least", solve, SOURCE, HAMMING, -1)
        self.refuses("row 1", solve, SOURCE, [[0, 1], [np.nan, 0]], 0.1)
        self.refuses("3", solve, [1, 1, 1], HAMMING, 0.1)
        self.refuses("must be dense", solve, SOURCE, optional("scipy.sparse").csr_matrix(HAMMING), 0.1)
