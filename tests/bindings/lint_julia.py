"""Lints the Julia package, its tests and its example with fatou.

fatou can skip `undefined-name` without a word: inside macros, and where it cannot follow an `include` or a
`using`. So it is given each program as one file without those.
"""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from header import ROOT
from julia import PACKAGE
from julia_calls import code

PROGRAMS = [PACKAGE / "test" / "runtests.jl", *sorted((ROOT / "examples" / "julia").glob("*.jl"))]


def flattened(path):
    text = path.read_text(encoding="utf-8")
    return re.sub(
        r'^include\("(.*)"\)', lambda found: flattened(path.parent / found[1]), text, flags=re.MULTILINE
    )


def without_macros(text):
    text = re.sub(r'@testset ".*" begin', "let", text)
    return re.sub(r"@test_throws \w+ |@test |^using Test$", "", text, flags=re.MULTILINE)


def findings(text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "program.jl"
        path.write_text(text, encoding="utf-8")
        command = ["fatou", "lint", "--config", Path(__file__).with_name("fatou.toml"), path]
        done = subprocess.run(command, check=False, capture_output=True, text=True)
    return done.stdout + done.stderr if done.returncode else ""


class Lint(unittest.TestCase):
    package = flattened(PACKAGE / "src" / "Galpha.jl")
    exports = ", ".join(re.findall(r"^export (.*)", package, re.MULTILINE))

    def texts(self):
        """The package; then each program outside it, to check the exports, and inside, to check arities."""
        yield self.package.removesuffix("end\n") + f"const EXPORTS = ({self.exports})\nend\n"
        for path in PROGRAMS:
            program = without_macros(flattened(path))
            used = set(re.findall(r"\w+!?", code(program))) & set(self.exports.split(", "))
            imports = f"using Galpha: {', '.join(sorted(used))}\nGalpha = nothing\n"
            yield program.replace("using Galpha\n", imports)
            inside = re.sub(r"using Galpha\n|Galpha\.", "", program)
            yield self.package.removesuffix("end\n") + inside + "end\n"

    def test_there_are_no_findings(self):
        for text in self.texts():
            found = findings(text)
            self.assertTrue(found == "", found)

    def test_an_undefined_name_is_found_in_each_text(self):
        for text in self.texts():
            self.assertIn(
                "`absent` is not defined", findings(text.replace("    return ", "    return absent + "))
            )


if __name__ == "__main__":
    unittest.main()
