"""A program written against any release finds every export, parameter and field. Run this file to list them."""

import dataclasses
import inspect
import json
import pickle
import subprocess
import sys
import unittest
from pathlib import Path

import fmode_flyby
from fmode_flyby import bilby, pycbc

RELEASES = sorted(Path(__file__).parents[1].glob("fixtures/release-*/python.json"))
PYCBC_ENTRY_POINTS = ("time_domain", "frequency_domain", "frequency_sequence", "end_frequency")


def parameters(function):
    return [str(it.replace(annotation=it.empty)) for it in inspect.signature(function).parameters.values()]


def interface():
    """For each name: a function's parameters, a dataclass's fields, or a class's bases."""
    names = {f"pycbc.{name}": parameters(getattr(pycbc, name)) for name in PYCBC_ENTRY_POINTS}
    for name in bilby.__all__:
        value = getattr(bilby, name)
        names[f"bilby.{name}"] = parameters(value) if callable(value) else []
    for name in fmode_flyby.__all__:
        kind = getattr(fmode_flyby, name)
        if not inspect.isclass(kind):
            continue
        names[f"{name} bases"] = [base.__name__ for base in kind.__mro__]
        if dataclasses.is_dataclass(kind):
            names[f"{name} fields"] = [field.name for field in dataclasses.fields(kind)]
        own = [base for base in reversed(kind.__mro__) if base.__module__.startswith("fmode_flyby")]
        for member, value in (item for base in own for item in vars(base).items()):
            if member == "__init__" or not member.startswith("_"):
                names[f"{name}.{member}"] = parameters(value) if inspect.isfunction(value) else []
    return names


class Release(unittest.TestCase):
    def test_nothing_has_gone_and_additions_are_optional(self):
        today = interface()
        self.assertGreaterEqual(len(RELEASES), 2)
        for name, released in (item for path in RELEASES for item in json.loads(path.read_text()).items()):
            with self.subTest(name):
                if name.endswith(" bases"):
                    self.assertLessEqual(set(released), set(today[name]))
                    continue
                # New parameters may stand between the last named one and **kwargs.
                named = [it for it in released if not it.startswith("**")]
                self.assertEqual(today[name][: len(named)], named)
                self.assertLessEqual(set(released), set(today[name]))
                if not name.endswith(" fields"):
                    self.assertEqual([it for it in today[name] if it not in released and "=" not in it], [])

    def test_an_error_keeps_its_attributes(self):
        problem = {"status": 422, "code": "a", "field": "b", "detail": "c"}
        error = pickle.loads(pickle.dumps(fmode_flyby.ApiError(problem)))
        self.assertEqual({name: getattr(error, name) for name in problem}, problem)

    def test_every_module_needs_only_numpy(self):
        program = (
            "import sys, numpy; before = set(sys.modules); import fmode_flyby.bilby, fmode_flyby.pycbc\n"
            "print({name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names - {'numpy'})"
        )
        self.assertEqual(subprocess.check_output([sys.executable, "-c", program], text=True), "{'fmode_flyby'}\n")


if __name__ == "__main__":
    print(json.dumps(interface(), ensure_ascii=False))
