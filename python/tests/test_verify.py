"""The checker confirms true results and no others."""

import math
from dataclasses import replace

import numpy as np
from support import BSC, Z, Z_CAPACITY, Case, bsc_stack

import alphacap


class Verify(Case):
    def test_false_bounds(self):
        result = alphacap.capacity(Z)
        self.encloses(alphacap.verify(Z, result), Z_CAPACITY)
        too_high = alphacap.verify(Z, replace(result, lower=Z_CAPACITY + 1e-4))
        too_low = alphacap.verify(Z, replace(result, upper=Z_CAPACITY - 1e-4))
        self.assertFalse(too_high or too_low or alphacap.verify(BSC, result))
        self.near([too_high.lower_margin, too_low.upper_margin], [-1e-4, -1e-4])

    def test_constraints(self):
        result = alphacap.capacity(Z, 2, cost=[0, 1], budget=0.1)
        self.assertTrue(alphacap.verify(Z, result, cost=[0, 1], budget=0.1))
        for budget in 0.09, 0.11:
            self.assertFalse(alphacap.verify(Z, result, cost=[0, 1], budget=budget))
        self.refuses("give its cost and budget", alphacap.verify, Z, result)

    def test_ties_are_handed_over(self):
        caps = {"cost": np.eye(3), "budget": [0.1, 0.2, 0.7]}
        result = alphacap.capacity(np.eye(3), **caps)
        self.encloses(result, -sum(p * math.log(p) for p in caps["budget"]))
        self.assertTrue(alphacap.verify(np.eye(3), result, **caps))
        self.assertFalse(alphacap.verify(np.eye(3), replace(result, ties=None), **caps))

    def test_a_curve_with_ties_at_one_point(self):
        caps = {"cost": np.eye(3), "budget": [0.1, 0.2, [0.7, 0.8]]}
        curve = alphacap.capacity(np.eye(3), **caps)
        self.assertEqual(curve.ties.any(axis=(1, 2)).tolist(), [True, False])
        self.assertTrue(alphacap.verify(np.eye(3), curve, **caps))

    def test_each_channel_of_a_stack(self):
        stack = bsc_stack([[0.1, 0.2], [0.3, 0.4]])
        result = alphacap.capacity(stack)
        self.assertTrue(alphacap.verify(stack, result))
        stack[1, 0] = Z
        verdict = alphacap.verify(stack, result)
        self.assertFalse(verdict)
        self.assertEqual(verdict.confirmed.tolist(), [[True, True], [False, True]])

    def test_refusals(self):
        result = alphacap.capacity(Z)
        self.refuses("3", alphacap.verify, np.eye(3), result)
        self.refuses("the stack has shape (2,)", alphacap.verify, [Z, Z], result)
        self.refuses("must be a Result", alphacap.verify, Z, 0.22)
        self.refuses("result.input", alphacap.verify, Z, replace(alphacap.capacity(Z, [1, 2]), input=[[0.5, 0.5]]))
