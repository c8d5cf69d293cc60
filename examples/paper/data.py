"""The CSV files that the experiments write."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass
class Table:
    columns: dict[str, NDArray[np.str_]]

    def __getitem__(self, name: str) -> Array:
        return self.columns[name].astype(np.float64)

    def where(self, **labels: object) -> "Table":
        """The rows with these labels, which must be written as the file has them."""
        keep = np.all([self.columns[name] == str(label) for name, label in labels.items()], axis=0)
        if not keep.any():
            raise LookupError(f"no row has {labels}")
        return Table({name: column[keep] for name, column in self.columns.items()})

    def by(self, name: str) -> Iterator[tuple[str, "Table"]]:
        """Each label of a column, in the file's order, with its rows."""
        for label in dict.fromkeys(self.columns[name].tolist()):
            yield label, self.where(**{name: label})


def read(folder: Path, name: str) -> Table:
    with (folder / f"{name}.csv").open(newline="") as file:
        header, *rows = csv.reader(file)
    return Table(dict(zip(header, np.array(rows).T, strict=True)))
