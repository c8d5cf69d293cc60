"""Draws a field on the boundary of a solid, lit from one side."""

from math import isqrt

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from data import Array, Table

LIGHT = np.array([-0.35, 0.55, 0.76])


def camera(azimuth: float, elevation: float) -> Array:
    """The directions to the right, upwards and towards the eye, as rows. The angles are in degrees."""
    turn, tilt = np.radians([azimuth, elevation])
    right = np.array([-np.sin(turn), np.cos(turn), 0.0])
    eye = np.array([np.cos(turn) * np.cos(tilt), np.sin(turn) * np.cos(tilt), np.sin(tilt)])
    return np.array([right, np.cross(eye, right), eye])


def cells(face: Table) -> Array:
    """x, y, z and u at the four corners of each cell of a face's square grid."""
    points = np.column_stack([face[name] for name in "xyzu"])
    grid = points.reshape(isqrt(len(points)), -1, 4)
    return np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2).reshape(-1, 4, 4)


def draw(plot: Axes, surface: Table, view: Array, saturation: float = 1.0) -> None:
    """The colours end at `saturation` times the largest value."""
    quads = np.concatenate([cells(face) for _, face in surface.by("face")])
    corners, values = quads[..., :3] @ view.T, quads[..., 3].mean(axis=1)
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    normals *= (np.sign(normals[:, 2]) / np.linalg.norm(normals, axis=1))[:, None]
    colours = colormaps["RdBu_r"](0.5 + 0.5 * values / (saturation * np.abs(values).max()))[:, :3]
    colours *= 0.5 + 0.5 * np.clip(normals @ LIGHT, 0.0, 1.0)[:, None]
    far_first = np.argsort(corners[..., 2].mean(axis=1))
    colours = colours[far_first]
    outlines = list(corners[far_first, :, :2])
    plot.add_collection(PolyCollection(outlines, facecolors=colours, edgecolors=colours, linewidths=0.4))
    plot.margins(0.01)
    plot.autoscale_view()
    plot.set_aspect("equal")
    plot.set_axis_off()
