"""Reads include/galpha.h, for the tools that generate and check the bindings.

It knows only the C that cbindgen writes, and refuses anything else so that no declaration is missed.
Run as a script, it prints one signature a line.
"""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEADER = ROOT / "include" / "galpha.h"


@dataclass(frozen=True)
class Type:
    """`base` behind `pointers` stars. `const` says whether the base is constant."""

    base: str
    pointers: int
    const: bool
    text: str


@dataclass(frozen=True)
class Parameter:
    name: str
    type: Type


@dataclass(frozen=True)
class Function:
    """An exported function, or the typedef of a callback."""

    name: str
    result: Type
    parameters: tuple[Parameter, ...]

    def signature(self) -> str:
        """The declaration without the names of its parameters."""
        types = ", ".join(parameter.type.text for parameter in self.parameters)
        return f"{self.result.text} {self.name}({types or 'void'})".replace("* galpha", "*galpha")


@dataclass(frozen=True)
class Header:
    functions: dict[str, Function]
    callbacks: dict[str, Function]
    handles: tuple[str, ...]
    constants: dict[str, int | float]


def _type(text: str) -> Type:
    words = [word for word in re.findall(r"\w+|\*", text) if word != "struct"]
    bases = [word for word in words if word not in ("const", "*")]
    if len(bases) != 1:
        raise ValueError(f"cannot read the type '{text}'")
    return Type(bases[0], words.count("*"), words[0] == "const", " ".join(words).replace("* ", "*"))


def _function(name: str, result: str, arguments: str) -> Function:
    parameters = []
    for argument in [] if arguments.strip() == "void" else arguments.split(","):
        match = re.fullmatch(r"(.*\W)(\w+)", argument.strip())
        if not match:
            raise ValueError(f"cannot read the parameter '{argument}' of {name}")
        parameters.append(Parameter(match[2], _type(match[1])))
    return Function(name, _type(result), tuple(parameters))


def _constants(source: str) -> dict[str, int | float]:
    constants: dict[str, int | float] = {}
    for name, formula in re.findall(r"^#define (GALPHA_\w+) +(\S.*)$", source, re.MULTILINE):
        arithmetic = re.sub(r"GALPHA_\w+", lambda match: repr(constants[match[0]]), formula)
        if not re.fullmatch(r"[-+*()<|.e\d ]+", arithmetic):
            raise ValueError(f"cannot read the value of {name}: {formula}")
        constants[name] = eval(arithmetic)  # only digits and operators are left
    return constants


def parse(text: str) -> Header:
    """The declarations of a header, each kind in the order of the text."""
    source = re.sub(r"/\*.*?\*/|//[^\n]*", "", text, flags=re.DOTALL)
    code = re.sub(r'^#.*$|extern "C" \{|^\}', "", source, flags=re.MULTILINE)
    functions, callbacks, handles = {}, {}, []
    for statement in (" ".join(part.split()) for part in code.split(";")):
        if match := re.fullmatch(r"typedef struct (\w+) \1", statement):
            handles.append(match[1])
        elif match := re.fullmatch(r"typedef (.*)\(\*(\w+)\)\((.*)\)", statement):
            callbacks[match[2]] = _function(match[2], match[1], match[3])
        elif match := re.fullmatch(r"([\w *]+?)\b(galpha_\w+)\((.*)\)", statement):
            functions[match[2]] = _function(match[2], match[1], match[3])
        elif statement not in ("", "typedef int32_t galpha_status"):
            raise ValueError(f"cannot read the declaration '{statement}'")
    return Header(functions, callbacks, tuple(handles), _constants(source))


def read(path: Path = HEADER) -> Header:
    return parse(path.read_text(encoding="utf-8"))


if __name__ == "__main__":
    print("\n".join(function.signature() for function in read().functions.values()))
