"""The tables of the three solids, as Markdown."""

from pathlib import Path

import numpy as np

from data import read

COUNTS = ["published", "paper_zero", "default_zero", "default_guess"]


def solids_in(folder: Path) -> list[str]:
    return [name for name in ["blade", "donut", "fan"] if (folder / f"{name}.csv").exists()]


def markdown(rows: list[list[str]]) -> str:
    heading = ["solid", "subdivisions", *(f"p = {degree}" for degree in range(1, 5))]
    return "".join(f"| {' | '.join(row)} |\n" for row in [heading, ["---"] * len(heading), *rows])


def write(folder: Path) -> None:
    rates, counts = [], []
    for name in solids_in(folder):
        meshes = list(read(folder, name).by("subdivisions"))
        (coarse, coarse_rows), (fine, fine_rows) = meshes[-2:]
        found = np.log2(coarse_rows["error"] / fine_rows["error"])
        rates.append([name, f"{coarse} to {fine}", *(f"{rate:.2f}" for rate in found)])
        for mesh, rows in meshes:
            degrees = np.column_stack([rows[column] for column in COUNTS]).round(1)
            counts.append(
                [
                    name,
                    mesh,
                    *(" / ".join(f"{count:g}" for count in cell) for cell in degrees),
                ]
            )
    if rates:
        (folder / "tables.md").write_text(
            f"Rates in L2\n\n{markdown(rates)}\n"
            "Iterations: published / rerun / default preconditioner from zero / defaults\n\n"
            f"{markdown(counts)}"
        )
        print(f"wrote {folder / 'tables.md'}")
