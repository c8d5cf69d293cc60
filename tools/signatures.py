"""Holds include/galpha.h to packaging/signatures.txt, the list of what has been released.

    signatures.py [--add] [HEADER]

A listed line may never change or go. `--add` lists what is new in the header.
"""

import argparse
import sys
from pathlib import Path

import header

LIST = header.ROOT / "packaging" / "signatures.txt"


def declarations(parsed: header.Header) -> set[str]:
    return {
        *(f"function {function.signature()}" for function in parsed.functions.values()),
        *(f"callback {callback.signature()}" for callback in parsed.callbacks.values()),
        *(f"handle {name}" for name in parsed.handles),
        *(
            f"constant {name} = {value!r}"
            for name, value in parsed.constants.items()
            if not name.startswith("GALPHA_VERSION")
        ),
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--add", action="store_true")
    parser.add_argument("header", nargs="?", type=Path, default=header.HEADER)
    arguments = parser.parse_args()

    declared = declarations(header.read(arguments.header))
    listed = set(LIST.read_text(encoding="utf-8").splitlines())
    if broken := sorted(listed - declared):
        print("released, but changed or gone:", *broken, sep="\n  ", file=sys.stderr)
        return 1
    if arguments.add:
        LIST.write_text("".join(f"{line}\n" for line in sorted(declared)), encoding="utf-8")
    elif new := sorted(declared - listed):
        print("new, so run `make signatures`:", *new, sep="\n  ", file=sys.stderr)
        return 1
    print(f"the header has the {len(declared)} listed declarations")
    return 0


if __name__ == "__main__":
    sys.exit(main())
