"""Results are immutable, print well and pickle, and the examples in the docs run."""

import dataclasses
import doctest
import pickle
import re

import numpy as np
from support import BSC, REPOSITORY, Z, Case, optional, run_python

import alphacap


def results():
    single = alphacap.capacity(Z, cost=[0, 1], budget=0.2)
    stack = alphacap.capacity([Z, BSC])
    curve = alphacap.capacity(np.eye(100), np.arange(1, 20))
    others = alphacap.exponents(BSC, [0.1]).sphere_packing, alphacap.confidence_interval([[9, 1], [1, 9]])
    rate = alphacap.rate_distortion(None, 1 - np.eye(2), 0.1, test_channel=True)
    return single, stack, curve, rate, alphacap.verify([Z, BSC], stack), *others


class Results(Case):
    def test_immutable_before_and_after_pickling(self):
        for result in results():
            copy = pickle.loads(pickle.dumps(result))
            self.assertEqual(repr(copy), repr(result))
            for field in dataclasses.fields(result):
                np.testing.assert_array_equal(getattr(copy, field.name), getattr(result, field.name))
                for each in result, copy:
                    self.assertRaises(AttributeError, setattr, each, field.name, 0)
                    value = getattr(each, field.name)
                    self.assertFalse(isinstance(value, np.ndarray) and value.flags.writeable, field.name)

    def test_labels_survive_pickling(self):
        result = alphacap.capacity(optional("pandas").DataFrame(Z, index=["off", "on"]))
        for each in result, pickle.loads(pickle.dumps(result)):
            self.near(each.input["on"], 0.4, 1e-4)
            self.assertFalse(each.input.to_numpy().flags.writeable)

    def test_pickles_name_no_private_module(self):
        self.assertNotIn(b"alphacap._", pickle.dumps(results()))

    def test_repr_is_one_short_line(self):
        for result in results():
            self.assertRegex(repr(result), r"\A[A-Z]\w+\(.{10,200}\)\Z")
        self.assertRegex(repr(alphacap.capacity(BSC)), r"capacity=0\.368064207.*status='converged', input=\[0\.5, 0\.5\]")


class Docs(Case):
    def test_docstrings(self):
        runner = doctest.DocTestRunner()
        tests = [test for test in doctest.DocTestFinder().find(alphacap) if test.examples]
        for test in tests:
            self.assertEqual(runner.run(test).failed, 0, test.name)
        functions = {f"alphacap.{name}" for name in alphacap.__all__ if name.islower()}
        self.assertEqual({test.name for test in tests}, functions | {"alphacap"})

    def test_pages(self):
        optional("matplotlib")
        pages = [(REPOSITORY / page).read_text(encoding="utf-8") for page in ("README.md", "python/README.md", "docs/python.md")]
        blocks = [re.findall(r"```python\n(.*?)```", page, re.DOTALL) for page in pages]
        self.assertTrue(all(blocks))
        script = "import logging\nlogging.disable()  # Matplotlib may remark on its caches\n"
        script += "import os, tempfile\nscratch = tempfile.TemporaryDirectory()\nos.chdir(scratch.name)\n"
        script += "".join(sum(blocks, [])) + "print(os.listdir())\nos.chdir('/')\nscratch.cleanup()"
        self.assertIn("curve.svg", run_python(script))
