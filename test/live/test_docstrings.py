"""Every public function says what it takes, gives and raises, and its example runs."""

import contextlib
import doctest
import inspect
import io
import tempfile
import unittest

import bilby

import fmode_flyby
from fmode_flyby import bilby as models
from fmode_flyby import pycbc
from support import model_warnings

bilby.core.utils.logger.setLevel("ERROR")


def public():
    """Each public function and class, by name. A method comes after its class."""
    for module in (fmode_flyby, models, pycbc):
        for name in module.__all__:
            value = getattr(module, name)
            if callable(value):
                yield name, value
            for member in vars(value) if inspect.isclass(value) else ():
                if not member.startswith("_") and callable(getattr(value, member)):
                    yield f"{name}.{member}", getattr(value, member)


class Docstrings(unittest.TestCase):
    def test_each_function_documents_its_parameters_and_has_an_example(self):
        for name, value in public():
            with self.subTest(name):
                self.assertTrue(value.__doc__)
                if inspect.isclass(value):
                    continue
                self.assertIn(">>> ", value.__doc__)
                for parameter in inspect.signature(value).parameters.keys() - {"self"}:
                    self.assertRegex(value.__doc__.split("Examples")[0], rf"\b{parameter}\b")

    def test_each_example_runs(self):
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))
        given = {**vars(fmode_flyby), **vars(models)}

        def run(name, value, names):
            example, report = doctest.DocTestParser().get_doctest(value.__doc__, names, name, None, 0), io.StringIO()
            with model_warnings():
                failed = doctest.DocTestRunner(verbose=False).run(example, out=report.write, clear_globs=False).failed
            self.assertEqual(failed, 0, report.getvalue())
            return example.globs

        # These docstrings define the names that the others take as given.
        for value in (fmode_flyby, models, fmode_flyby.Job, fmode_flyby.Survey):
            given = run(value.__name__, value, given)
        for name, value in public():
            with self.subTest(name):
                run(name, value, given)
