"""A program written against version 0.1 finds every export, parameter and field. Run this file to list them."""

import dataclasses
import inspect
import json
import pickle
import subprocess
import sys
import unittest
from pathlib import Path

import fmode_flyby
from fmode_flyby.bilby import fmode_source

RELEASED = Path(__file__).parents[1] / "fixtures/release-0.1/python.json"


def parameters(function):
    return [str(it.replace(annotation=it.empty)) for it in inspect.signature(function).parameters.values()]


def interface():
    """For each name: a function's parameters, a dataclass's fields, or a class's bases."""
    names = {"bilby.fmode_source": parameters(fmode_source)}
    for name in fmode_flyby.__all__:
        kind = getattr(fmode_flyby, name)
        names[f"{name} bases"] = [base.__name__ for base in kind.__mro__]
        if dataclasses.is_dataclass(kind):
            names[f"{name} fields"] = [field.name for field in dataclasses.fields(kind)]
        for member, value in vars(kind).items():
            if member == "__init__" or not member.startswith("_"):
                names[f"{name}.{member}"] = parameters(value) if inspect.isfunction(value) else []
    return names


class Release(unittest.TestCase):
    def test_nothing_has_gone_and_additions_are_optional(self):
        today = interface()
        for name, released in json.loads(RELEASED.read_text()).items():
            with self.subTest(name):
                if name.endswith(" bases"):
                    self.assertLessEqual(set(released), set(today[name]))
                    continue
                self.assertEqual(today[name][: len(released)], released)
                if not name.endswith(" fields"):
                    self.assertEqual([added for added in today[name][len(released):] if "=" not in added], [])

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
