"""What every row of the benchmark starts from."""

from pathlib import Path

import numpy as np

import models
import peers
from library import Space, Vector
from timing import Report, duration, require

DEGREE = 3
ELEMENTS = 32


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.report = Report()
        self.ring = models.ring(folder)
        self.warped, source = models.warped(folder)
        self.flop_rate = peers.flop_rate()
        self.report.note(
            f"One core multiplies and adds at {self.flop_rate / 1e9:.1f} GFlop/s, and reads memory at "
            f"{peers.read_rate(2**28) / 1e9:.1f} GB/s. The warped shape is that of {source}."
        )

    def roofline(self, kernel: str, seconds: float, size: int, flops: float) -> None:
        """Sets a kernel that reads `size` bytes against the machine, which is measured on as many, so that a
        kernel whose data stay in a cache is held to that cache's rate."""
        limits = {"bandwidth": size / peers.read_rate(size), "arithmetic": flops / self.flop_rate}
        bound = max(limits, key=limits.__getitem__)
        rates = f"{size / seconds / 1e9:.1f}", f"{flops / seconds / 1e9:.1f}"
        share = f"{limits[bound] / seconds:.0%}"
        self.report.row("roofline", kernel, duration(seconds), f"{size / 1e6:.3g} MB", *rates, bound, share)


def space_on(shape: models.Shape, elements: int = ELEMENTS) -> Space:
    return Space(shape.file, DEGREE, elements // shape.spans)


def noise(size: int) -> Vector:
    return np.random.default_rng(4).uniform(-1, 1, size)


def distance(found: Vector, expected: Vector) -> float:
    return float(np.linalg.norm(found - expected) / np.linalg.norm(expected))


def require_close(what: str, found: Vector, expected: Vector, tolerance: float) -> None:
    gap = distance(found, expected)
    require(gap <= tolerance, f"{what} differs by {gap:.1e}")
