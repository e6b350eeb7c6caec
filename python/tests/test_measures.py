"""Information measures, exponents and the confidence interval."""

import math

import numpy as np
from support import BSC, Case, bsc_capacity, optional, random_channel

import alphacap

CHANNEL = random_channel(3, 4)
P = np.array([0.5, 0.3, 0.2])


class Measures(Case):
    def test_definitions(self):
        q = np.array([0.1, 0.1, 0.8])
        entropy = -math.log(P @ P)
        conditional = -2 * math.log(np.sqrt(P**2 @ CHANNEL**2).sum())
        sibson = 2 * math.log(np.sqrt(P @ CHANNEL**2).sum())
        self.near(alphacap.entropy(10 * P, 2), entropy, 1e-12)
        self.near(alphacap.divergence(P, q, 2), math.log((P**2 / q).sum()), 1e-12)
        self.near(alphacap.tilt(P, 2), P**2 / (P @ P), 1e-12)
        self.near(alphacap.conditional_entropy(CHANNEL, P, 2), conditional, 1e-12)
        self.near(alphacap.information(CHANNEL, P), P @ (CHANNEL * np.log(CHANNEL / (P @ CHANNEL))).sum(1), 1e-12)
        self.near(alphacap.information(3 * CHANNEL, P, 2, normalize=True), sibson, 1e-12)
        self.near(alphacap.information(CHANNEL, P, 2, kind="arimoto"), entropy - conditional, 1e-12)
        self.near(alphacap.gallager_e0(CHANNEL, P, -0.5), -0.5 * sibson, 1e-12)

    def test_augustin_is_the_least_mean_divergence(self):
        q = np.linspace(0.01, 0.99, 100_001)
        means = 0.8 * np.log(0.81 / q + 0.01 / (1 - q)) + 0.2 * np.log(0.01 / q + 0.81 / (1 - q))
        self.near(alphacap.information(BSC, [0.8, 0.2], 2, kind="augustin"), means.min())

    def test_refusals(self):
        self.refuses("kind", alphacap.information, BSC, kind="renyi")
        self.refuses("alpha", alphacap.information, BSC, alpha=np.ones(2))
        self.refuses("must be a matrix", alphacap.information, [BSC])
        self.refuses("-1", alphacap.entropy, [2, -1])
        self.refuses("one dimension", alphacap.entropy, BSC)
        self.refuses("3", alphacap.divergence, [1, 1], [1, 1, 1])
        self.refuses("rho", alphacap.gallager_e0, BSC, rho=None)


class Exponents(Case):
    def test_binary_symmetric(self):
        # At the capacity of the channel with errors d, the exponent is the divergence of d from the true 0.1.
        d = np.array([0.3, 0.15, 0.05])
        divergences = d * np.log(d / 0.1) + (1 - d) * np.log((1 - d) / 0.9)
        rates = bsc_capacity(d)
        found = alphacap.exponents(BSC, rates)
        self.near(found.rate, rates, 0)
        self.near(found.sphere_packing.value, divergences * [1, 1, 0], 1e-7)
        self.near(found.random_coding.value, [bsc_capacity(0.1, 0.5) - rates[0], divergences[1], 0], 1e-7)
        self.near(found.correct_decoding.value, divergences * [0, 0, 1], 1e-7)
        self.assertEqual(found.sphere_packing.truncated.tolist(), [False] * 3)

    def test_a_budget(self):
        found = alphacap.exponents(BSC, 0.01, cost=[0, 1], budget=0.2)
        self.near(found.random_coding.value, 0.1369658551 - 0.01, 1e-8)
        found = alphacap.exponents(BSC, 0.05, cost=[0, 1], budget=0.2, information="augustin")
        self.near([found.random_coding.value, found.sphere_packing.value], [0.0986939072, 0.1078486163], 1e-8)
        self.refuses("one number", alphacap.exponents, BSC, 0.01, cost=[0, 1], budget=[0.1, 0.2])


class Intervals(Case):
    def test_it_holds_the_truth_and_narrows(self):
        counts = np.array([[900, 100], [100, 900]])
        few, sure, many = (alphacap.confidence_interval(*case) for case in [(counts,), (counts, 0.9999), (100 * counts,)])
        for interval in few, sure, many:
            self.encloses(interval, bsc_capacity(0.1), gap=0.4)
        self.assertTrue(sure.upper > few.upper > many.upper)
        self.assertEqual(sure.level, 0.9999)

    def test_every_form_of_counts(self):
        counts = np.array([[900, 0, 100], [50, 20, 700]])
        want = vars(alphacap.confidence_interval(counts))
        self.assertEqual(vars(alphacap.confidence_interval(counts.astype(np.float32))), want)
        self.assertEqual(vars(alphacap.confidence_interval(optional("scipy.sparse").csr_matrix(counts))), want)

    def test_refusals(self):
        self.refuses("counts must be whole", alphacap.confidence_interval, BSC)
        self.refuses("between 0 and 1", alphacap.confidence_interval, [[9, 1], [1, 9]], 95)
        self.refuses("seed", alphacap.confidence_interval, [[9, 1], [1, 9]], seed=-1)
