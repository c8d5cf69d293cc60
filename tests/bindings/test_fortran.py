"""Compares galpha.f90 with the header. Its interfaces are read back by gfortran, not by their generator."""

import os
import re
import subprocess
import tempfile
import unittest

import fortran
import header
from changes import changed_headers

SPELLINGS = {
    "galpha_status": "int",
    "int32_t": "int",
    "uint32_t": "int",
    "int64_t": "long",
    "uint8_t": "signed char",
}


def prototypes():
    """The result and the parameters of each interface, as C types."""
    with tempfile.TemporaryDirectory() as folder:
        command = [os.environ.get("FC", "gfortran"), "-fc-prototypes", "-fsyntax-only", fortran.OUTPUT]
        text = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    text = re.sub(r"int \(\*(\w+)\) ?\(\)", r"callback \1", text).replace("const ", "")
    return {
        name: [result.strip(), *(re.sub(r" ?\w+$", "", p) for p in parameters.split(", ") if p)]
        for result, name, parameters in re.findall(r"^(.*?)(?:c_)?(galpha_\w+) \((.*)\);", text, re.MULTILINE)
    }


def agrees(api, kind, found):
    if kind.base in api.callbacks:
        return found == "callback"
    base = SPELLINGS.get(kind.base, kind.base)
    return found in (f"{base} *", "void *") if kind.pointers else found == base


def differences(api, interfaces):
    declared = api.functions | api.callbacks
    wrong = set(declared) ^ set(interfaces)
    for name in set(declared) - wrong:
        kinds = [declared[name].result, *(parameter.type for parameter in declared[name].parameters)]
        found = interfaces[name]
        if len(kinds) != len(found) or not all(agrees(api, *pair) for pair in zip(kinds, found, strict=True)):
            wrong.add(name)
    constants = re.findall(r"parameter :: (GALPHA_\w+) = ([-.\de]+)", fortran.OUTPUT.read_text())
    return wrong | {name for name, _ in api.constants.items() ^ {(n, float(v)) for n, v in constants}}


class Fortran(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.api, cls.interfaces = header.read(), prototypes()

    def test_the_file_is_current(self):
        self.assertTrue(fortran.OUTPUT.read_text() == fortran.generate(self.api), "run `make bindings`")

    def test_interfaces_and_constants_are_the_headers(self):
        self.assertEqual(differences(self.api, self.interfaces), set())

    def test_every_function_has_a_wrapper(self):
        self.assertEqual(fortran.problems(self.api), [])

    def test_a_changed_header_is_noticed(self):
        for name, changed in changed_headers():
            with self.subTest(name):
                self.assertEqual(differences(changed, self.interfaces), {name})
                self.assertFalse(fortran.OUTPUT.read_text() == fortran.generate(changed))

    def test_wrappers_that_were_left_behind_are_noticed(self):
        problems = [problem for _, changed in changed_headers() for problem in fortran.problems(changed)]
        self.assertIn("galpha_novel has no Fortran wrapper", problems)
        self.assertIn("Fortran's call_sum differs from galpha_sum_fn", problems)


if __name__ == "__main__":
    unittest.main()
