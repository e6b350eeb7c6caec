"""Bad input gets an error with its place and cause."""

import numpy as np
from support import BSC, Case, bsc_stack

import alphacap


class Errors(Case):
    def test_channels(self):
        stack = bsc_stack(np.full((2, 3), 0.1))
        stack[1, 2, 0, 1] = np.nan
        for channel, message in [
            ([[1, 0], [1.5, -0.5]], "row 1, column 1 is -0.5"),
            ([[1, 0], [np.inf, 0]], "row 1, column 0 is inf"),
            ([[1, 0], [0, 0]], "row 1 has only zeros"),
            ([[9, 1], [1, 9]], "row 0 sums to 10, not 1; for weights or counts use normalize=True"),
            ([[1, 0.5], [0, 0.5]], "try the transpose"),
            ([[1, 0], [1]], "row 1 has shape (1,), but row 0 has (2,)"),
            ([BSC, [[1, 0], [1]]], "channel[1]: row 1 has shape (1,)"),
            ([[1, 0], ["0.5", 0.5]], "row 1, column 0 is '0.5'"),
            ([[1, 0], [None, 1]], "row 1, column 0 is None"),
            ([[1, 0], [1j, 1]], "row 1, column 0 is 1j"),
            ([[1, 10**400]], "row 0, column 1"),
            (np.ones((1, 1), "m8[ns]"), "timedelta"),
            (np.ma.masked_equal([[1, 0], [0.5, 0.5]], 0), "row 0, column 1 is masked"),
            ([0.5, 0.5], "must be a matrix, but has shape (2,)"),
            ("channel.csv", "'channel.csv', not a real number"),
            (np.empty((0, 3)), "at least one row"),
            (np.empty((2, 3, 0)), "at least one row"),
            (stack, "channel (1, 2): row 0, column 1 is NaN"),
        ]:
            with self.subTest(message):
                self.refuses(message, alphacap.capacity, channel)
        self.refuses("channel (1, 2): row 0, column 1", alphacap.capacity, stack, cost=[0, 1], budget=0.5)

    def test_options(self):
        for options, message in [
            ({"alpha": 0}, "must be positive"),
            ({"alpha": np.nan}, "NaN"),
            ({"alpha": "2"}, "alpha is '2'"),
            ({"alpha": None}, "alpha is None"),
            ({"tol": 0}, "tol: expected a positive number, not 0"),
            ({"tol": "small"}, 'tol: expected a positive number, not "small"'),
            ({"tol": [1e-3]}, "tol cannot be [0.001]"),
            ({"tol": np.ones(2)}, "not an array of shape (2,)"),
            ({"max_iter": 2.5}, "max_iter: expected a positive whole number"),
            ({"workers": -1}, "workers: expected a positive whole number"),
            ({"normalize": "no"}, "normalize: expected True or False"),
            ({"algorithm": "newton"}, "newton"),
            ({"initial": [1, 1, 1]}, "3"),
            ({"initial": BSC}, "initial: expected an array of one dimension"),
            ({"initial": alphacap.capacity(BSC, [1, 2])}, "one solve"),
            ({"cost": [0, 1]}, "both cost and budget"),
            ({"budget": 1}, "both cost and budget"),
            ({"cost": 1, "budget": 1}, "cost must be a vector"),
            ({"cost": [0, 1, 2], "budget": 1}, "3"),
            ({"cost": BSC, "budget": 1}, "list of 2"),
            ({"cost": BSC, "budget": {0: 0.5, 1: 0.5}}, "not a real number"),
            ({"cost": BSC, "budget": BSC}, "but for one"),
            ({"cost": [0, 1], "budget": 1, "equal": 0.5}, "equal must be True or False"),
            ({"cost": [1, 2], "budget": 0.5}, "cannot be met"),
            ({"cost": [0, 1], "budget": [0.1, 0.2], "alpha": [1, 2]}, "only one of"),
        ]:
            for channel in BSC, [BSC, BSC]:
                with self.subTest(options, stack=channel is not BSC):
                    self.refuses(message, alphacap.capacity, channel, **options)

    def test_too_large(self):
        with self.assertRaises(MemoryError):
            alphacap.capacity(np.broadcast_to(1e-8, (10**8, 10**8)))
