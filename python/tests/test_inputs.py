"""Every kind of input."""

import math
import tempfile
from decimal import Decimal
from fractions import Fraction

import numpy as np
from support import Z, Z_CAPACITY, Case, binary_entropy, optional, random_channel

import alphacap

COUNTS = np.array([[2, 0, 0], [1, 1, 0]])


class Dense(Case):
    def test_sequences(self):
        fractions, decimals = [[1, 0], [Fraction(1, 2)] * 2], [[True, False], [Decimal("0.5")] * 2]
        for channel in Z, tuple(map(tuple, Z)), list(np.array(Z)), fractions, decimals, np.ma.array(Z), memoryview(np.array(Z)):
            self.encloses(alphacap.capacity(channel), Z_CAPACITY)

    def test_dtypes_and_byte_orders(self):
        for code in np.typecodes["AllInteger"] + np.typecodes["Float"] + "?O":
            for order in "<>":
                with self.subTest(order + code):
                    counts = COUNTS.astype(np.dtype(code).newbyteorder(order))
                    self.encloses(alphacap.capacity(counts, normalize=True), Z_CAPACITY)

    def test_layouts(self):
        for dtype in np.float64, np.float32:
            channel = (COUNTS / 2).astype(dtype)
            spread = np.full((4, 9), np.nan, dtype)
            spread[::2, ::3] = channel
            unaligned = np.frombuffer(b"\0" + channel.tobytes(), dtype, offset=1).reshape(2, 3)
            repeated = np.broadcast_to(channel, (5, 2, 3))
            for view in np.asfortranarray(channel), spread[::2, ::3], channel[::-1, ::-1], unaligned, repeated:
                self.encloses(alphacap.capacity(view), np.full(view.shape[:-2], Z_CAPACITY))

    def test_rows_sum_to_one_in_their_own_precision(self):
        exact = random_channel(20, 3000)
        for dtype in np.float16, np.float32:
            channel = exact.astype(dtype)
            result = alphacap.capacity(channel)
            self.near(result.capacity, alphacap.capacity(exact).capacity, 10 * np.finfo(dtype).eps)
            self.assertTrue(alphacap.verify(channel, result))

    def test_read_only_memory_is_never_written(self):
        for dtype in np.float64, np.float32:
            with tempfile.TemporaryFile() as file:
                (random_channel(300, 300) * 3).astype(dtype).tofile(file)
                weights = np.memmap(file, dtype, "r", shape=(300, 300))
                for channel in weights, weights.reshape(100, 3, 300):
                    self.assertTrue(np.all(alphacap.capacity(channel, 2, normalize=True).status == "converged"))


class Sparse(Case):
    def setUp(self):
        self.sparse = optional("scipy.sparse")

    def test_formats(self):
        for form in "csr", "csc", "coo", "lil", "dok", "dia", "bsr":
            for kind in "matrix", "array":
                with self.subTest(form + kind):
                    counts = getattr(self.sparse, f"{form}_{kind}")(COUNTS)
                    result = alphacap.capacity(counts, normalize=True)
                    self.encloses(result, Z_CAPACITY)
                    self.assertTrue(alphacap.verify(counts, result))

    def test_repeats_and_disorder_are_left_as_they_are(self):
        data, columns = [1, 0.25, 0.5, 0.25], [0, 1, 0, 1]
        channel = self.sparse.csr_matrix((data, columns, [0, 1, 4]))
        channel.indices = channel.indices.astype(np.int64)
        self.encloses(alphacap.capacity(channel), Z_CAPACITY)
        self.assertEqual((channel.data.tolist(), channel.indices.tolist()), (data, columns))

    def test_one_too_large_to_be_dense(self):
        self.encloses(alphacap.capacity(self.sparse.identity(200_000)), math.log(200_000))

    def test_refusals(self):
        self.refuses("row 1, column 0 is -1", alphacap.capacity, self.sparse.csc_matrix([[1, 0], [-1, 2]]))
        self.refuses("complex", alphacap.capacity, self.sparse.csr_matrix([[1j, 1]]))
        with self.assertRaises(MemoryError):
            alphacap.capacity(self.sparse.csr_matrix(([1.0], ([0], [2**33])), shape=(1, 2**34)))


class Frames(Case):
    def setUp(self):
        self.pandas = optional("pandas")
        self.frame = self.pandas.DataFrame(Z, index=["off", "on"], columns=["dark", "lit"])

    def test_labels_come_back(self):
        result = alphacap.capacity(self.frame)
        self.near([result.input["off"], result.arimoto_input["on"], result.output["lit"]], [0.6, 0.4, 0.2], 1e-4)
        self.assertIn("'off': 0.6", repr(result))
        curve = alphacap.capacity(self.frame, [1, 2, 3])
        self.near(curve.input["on"][0], 0.4, 1e-4)
        self.assertTrue(alphacap.verify(self.frame.iloc[::-1, ::-1], curve))
        self.near(alphacap.tilt(self.pandas.Series({"a": 1, "b": 2}), 2)["b"], 0.8)

    def test_mixed_and_nullable_columns(self):
        counts = self.pandas.DataFrame({"a": self.pandas.array([2, 1], "Int64"), "b": [False, True]})
        self.encloses(alphacap.capacity(counts, normalize=True), Z_CAPACITY)
        counts.loc[1, "a"] = None
        self.refuses("row 1, column 0 is <NA>", alphacap.capacity, counts, normalize=True)

    def test_series_are_matched_by_label(self):
        series = self.pandas.Series
        cost = series({"on": 1, "off": 0})
        truth = binary_entropy(0.05) - 0.1 * math.log(2)
        for costs, budget in (cost, 0.1), ([cost], [0.1]), (cost.to_frame().T, [0.1]):
            self.encloses(alphacap.capacity(self.frame, cost=costs, budget=budget), truth)
        table = self.pandas.DataFrame({"power": cost, "time": 1 - cost}).T
        self.encloses(alphacap.capacity(self.frame, cost=table, budget=series({"time": 5, "power": 0.1})), truth)
        self.near(alphacap.information(self.frame, series({"on": 0.4, "off": 0.6})), Z_CAPACITY)
        self.near(alphacap.divergence(series({"a": 1, "b": 3}), series({"b": 3, "a": 1})), 0)

    def test_labels_that_do_not_match(self):
        for labels, message in (["on", "of"], "lacks the label 'off'"), (["on", "off", "x"], "label 'x'"), (["on"] * 2, "repeat"):
            self.refuses(message, alphacap.capacity, self.frame, initial=self.pandas.Series(1, labels))
