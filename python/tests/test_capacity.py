"""Values and options."""

import json
import math
from dataclasses import replace

import numpy as np
from support import BSC, REPOSITORY, Z, Z_CAPACITY, Case, binary_entropy, bsc_capacity, bsc_stack, paper_channel, random_channel

import alphacap


class Values(Case):
    def test_reference_values(self):
        cases = json.loads((REPOSITORY / "capacity/testdata/small.json").read_text())
        self.assertGreater(len(cases), 5)
        for case in cases:
            for alpha, (lower, upper) in case["capacity"].items():
                with self.subTest(case["name"], alpha=alpha):
                    result = alphacap.capacity(case["matrix"], float(alpha))
                    self.assertEqual(result.status, "converged")
                    self.assertLessEqual(max(result.lower, lower), min(result.upper, upper))
                    self.assertTrue(alphacap.verify(case["matrix"], result))

    def test_fields(self):
        result = alphacap.capacity(Z)
        self.encloses(result, Z_CAPACITY)
        self.near(result.bits, math.log2(1.25), 2e-9)
        self.near(result.input, [0.6, 0.4], 1e-4)
        self.near(result.output, [0.8, 0.2], 1e-4)
        self.assertEqual((result.alpha, result.method, result.multipliers), (1, "short path", None))

    def test_orders_of_any_type(self):
        for alpha in 2, 2.0, np.float32(2), np.int8(2), np.array(2):
            self.encloses(alphacap.capacity(BSC, alpha), bsc_capacity(0.1, 2))
        self.encloses(alphacap.capacity(BSC, math.inf), math.log(1.8))

    def test_tolerances(self):
        for options, gap in ({"tol": 1e-3}, 1e-3), ({"rel_tol": 1e-3}, 1e-3 * Z_CAPACITY):
            result = alphacap.capacity(Z, algorithm="s1", **options)
            self.encloses(result, Z_CAPACITY, gap)
            self.assertGreater(result.upper - result.lower, gap / 10)

    def test_the_papers_example(self):
        for algorithm in "s1", "s2", "a1", "a2":
            for literal in False, True:
                options = {"algorithm": algorithm, "literal": literal, "stop": "step", "tol": 1e-7, "keep_rows": True}
                result = alphacap.capacity(paper_channel(), 1.5, **options)
                self.assertEqual((result.iterations, result.method), (143, "literal form" if literal else "alternating"))
                self.near(result.capacity, 0.2655888, 5e-8)
                self.near(result.arimoto_input, [0.3614, 0.3509, 0.1147, 0.1213, 0.0517], 5e-5)
                self.assertTrue(alphacap.verify(paper_channel(), result, keep_rows=True))

    def test_warm_starts(self):
        channel = random_channel(60, 50)
        cold = alphacap.capacity(channel)
        for start in cold, cold.input:
            warm = alphacap.capacity(channel, initial=start)
            self.near(warm.capacity, cold.capacity)
            self.assertLess(warm.iterations, cold.iterations)

    def test_an_early_end_warns_at_the_callers_line(self):
        with self.assertWarnsRegex(alphacap.ConvergenceWarning, "max-iterations") as caught:
            result = alphacap.capacity(Z, algorithm="s1", max_iter=2)
        self.assertEqual((caught.filename, result.status), (__file__, "max-iterations"))
        self.encloses(result, Z_CAPACITY, gap=0.1)


class Constraints(Case):
    def test_budget(self):
        result = alphacap.capacity(np.eye(2), cost=[0, 1], budget=0.25)
        self.encloses(result, binary_entropy(0.25))
        self.near(result.multipliers, [math.log(3)], 1e-4)

    def test_equality(self):
        self.encloses(alphacap.capacity(np.eye(2), cost=[0, 1], budget=0.75), math.log(2))
        self.encloses(alphacap.capacity(np.eye(2), cost=[0, 1], budget=0.75, equal=True), binary_entropy(0.75))

    def test_several(self):
        result = alphacap.capacity(np.eye(3), cost=np.eye(3)[:2], budget=[0.5, 0.5], equal=[True, False])
        self.encloses(result, 1.5 * math.log(2))

    def test_augustin(self):
        limit = {"cost": [0, 1], "budget": 0.2}
        curve = alphacap.capacity(BSC, [0.3, 0.5, 2, 4], information="augustin", **limit)
        self.near(curve.capacity, [0.0927840958, 0.1486939072, 0.3254395719, 0.3623476993], 2e-9)
        self.assertTrue(alphacap.verify(BSC, curve, **limit))
        self.assertFalse(alphacap.verify(BSC, replace(curve, information="sibson"), **limit).confirmed.any())
        self.near(alphacap.capacity([BSC], 2, information="augustin", **limit).capacity, [0.3254395719], 2e-9)
        self.near(alphacap.capacity(BSC, 2, **limit).capacity, 0.3953008301, 2e-9)
        self.encloses(alphacap.capacity([BSC], 2, information="augustin"), np.array([bsc_capacity(0.1, 2)]))

    def test_a_forbidden_input(self):
        self.encloses(alphacap.capacity(np.eye(3), cost=[0, 0, np.inf], budget=1), math.log(2))


class Curves(Case):
    def test_orders(self):
        alphas = np.array([[4, 0.5], [0.1, 2]])
        curve = alphacap.capacity(BSC, alphas)
        self.encloses(curve, np.vectorize(bsc_capacity)(0.1, alphas))
        self.near(curve.alpha, alphas, 0)
        self.assertEqual(curve.input.shape, (2, 2, 2))

    def test_budgets(self):
        budgets = np.array([0.4, 0.1, 0.25])
        self.encloses(alphacap.capacity(np.eye(2), cost=[0, 1], budget=budgets), binary_entropy(budgets))
        second = alphacap.capacity(np.eye(3), cost=[[0, 0, 1], [0, 1, 0]], budget=[0, budgets])
        self.encloses(second, binary_entropy(budgets))

    def test_no_points(self):
        self.assertEqual(alphacap.capacity(BSC, []).input.shape, (0, 2))
        self.assertEqual(alphacap.capacity(BSC, cost=[0, 1], budget=[]).input.shape, (0, 2))


class Stacks(Case):
    def test_any_shape(self):
        for shape in (1,), (2, 3), (0,), (3, 0):
            errors = np.random.default_rng(1).uniform(0.01, 0.4, shape)
            result = alphacap.capacity(bsc_stack(errors), 2)
            self.encloses(result, bsc_capacity(errors, 2))
            self.near(result.input, np.full((*shape, 2), 0.5), 1e-4)
            self.assertEqual(result.status.tolist(), np.full(shape, "converged").tolist())

    def test_longer_than_one_part(self):
        errors = np.arange(1, 150_000) / 2**19
        for dtype in np.float64, np.float32:
            stack = bsc_stack(errors).astype(dtype)
            self.encloses(alphacap.capacity(stack), bsc_capacity(errors))
            stack[140_000, 1, 0] = -1
            self.refuses("channel 140000: row 1, column 0 is -1", alphacap.capacity, stack)

    def test_channels_that_are_not_square(self):
        for rows, columns in (50, 40), (30, 2300):
            stack = random_channel(3, rows, columns).astype(np.float32)
            result = alphacap.capacity(stack)
            self.assertEqual((result.input.shape, result.output.shape), ((3, rows), (3, columns)))
            self.assertTrue(alphacap.verify(stack, result))

    def test_constraints(self):
        errors = np.array([[0.1, 0.2], [0.3, 0.05]])
        result = alphacap.capacity(bsc_stack(errors), cost=[0, 1], budget=0.2)
        self.encloses(result, binary_entropy(0.2 + 0.6 * errors) - binary_entropy(errors))
        self.assertEqual(result.multipliers.shape, (2, 2, 1))

    def test_one_warning_counts_the_early_ends(self):
        with self.assertWarnsRegex(alphacap.ConvergenceWarning, "1 of 2 solves"):
            result = alphacap.capacity([BSC, Z], algorithm="s1", max_iter=2)
        self.assertEqual(result.status.tolist(), ["converged", "max-iterations"])
        self.encloses(result, np.array([bsc_capacity(0.1), Z_CAPACITY]), gap=0.1)
