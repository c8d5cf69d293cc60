"""Draws the results of examples/paper as PNG files, and writes its tables to tables.md.

    python plot.py FOLDER

It takes the experiments whose CSV files are in FOLDER, and writes there.
"""

import sys
from collections.abc import Callable
from io import BytesIO
from pathlib import Path

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.typing import LineStyleType
from PIL import Image

import surface
import tables
from data import Array, read

COLOURS = ["#e69f00", "#0072b2", "#009e73", "#cc3311", "#882288"]
ORDER_COLOURS = dict(zip("2468", COLOURS, strict=False))
DEGREE_COLOURS = dict(zip("1234", COLOURS, strict=False))
VIEWS = {"blade": (-35, 35), "donut": (-60, 40), "fan": (-60, 45)}


def panels(rows: int, columns: int, height: float = 3.3, share: bool = False) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(10, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, sharey=share, squeeze=False).flat)


def name_styles(plot: Axes, styles: dict[str, LineStyleType]) -> None:
    """Puts the legend of the whole figure under it: this plot's colours, then what the line styles mean."""
    keys = [Line2D([], [], color="0.3", linestyle=style, label=name) for name, style in styles.items()]
    handles = [*plot.get_legend_handles_labels()[0], *keys]
    plot.figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))


def name_rho(label: str) -> str:
    return "ρ = ρ*" if label.startswith("0.3665") else f"ρ = {label}"


def mark_slope(plot: Axes, x: Array, y: float, slope: int) -> None:
    """A line of this slope that ends at (x[-1], y)."""
    line = y * (x / x[-1]) ** slope
    plot.plot(x, line, color="0.5", linewidth=0.8)
    middle = ((x[0] * x[-1]) ** 0.5, (line[0] * y) ** 0.5)
    plot.annotate(str(abs(slope)), middle, (0, -11), textcoords="offset points", color="0.4")


def set_log_ticks(plot: Axes, ticks: list[float]) -> None:
    plot.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    plot.set_xticks([], minor=True)


def limits(folder: Path) -> Figure:
    figure, (by_b, by_s, stable) = panels(1, 3, share=True)
    table = read(folder, "bifurcation")
    for plot, along, fixed, labels in [
        (by_b, "rho_b", "rho_s", [0, 0.3, 0.6]),
        (by_s, "rho_s", "rho_b", [0.3, 0.6, 0.9]),
    ]:
        for label, colour in zip(labels, COLOURS, strict=False):
            rows = table.where(**{fixed: label})
            plot.plot(
                rows[along],
                rows["corrected"],
                color=colour,
                label=f"ρ{fixed[-1]} = {label}",
            )
            plot.plot(rows[along], rows["printed_leading"], "--", color=colour)
        plot.set(title="bifurcation limit", xlabel=f"ρ{along[-1]}")
        plot.legend(loc="center right")
    by_b.set_ylabel("(ωτ)²")
    table = read(folder, "stability")
    stable.plot(table["rho"], table["corrected"], color="black")
    stable.plot(table["rho"], table["leading_true"], "--", color="black")
    stable.plot(table["rho"], table["last_formula"], ":", color="black")
    stable.set(title="stability limit", xlabel="ρ = ρb = ρs")
    name_styles(stable, {"corrected": "-", "printed, leading block": "--", "printed, last block": ":"})
    return figure


def radius(folder: Path) -> Figure:
    figure, plots = panels(1, 2, share=True)
    table = read(folder, "radius")
    for plot, column in zip(plots, ["printed", "corrected"], strict=True):
        for (rho, rows), colour in zip(table.by("rho"), COLOURS, strict=True):
            plot.plot(rows["omega_tau"], rows[column], color=colour, label=name_rho(rho))
        plot.set(title=f"as {column}", xlabel="ωτ", xlim=(0, 2.1), ylim=(0, 1.15))
    plots[0].set_ylabel("spectral radius")
    name_styles(plots[0], {})
    return figure


def gain(folder: Path) -> Figure:
    figure, plots = panels(1, 2, share=True)
    titles = {
        "equal": "the same ρ in every block",
        "capped": "upper blocks capped at ρ*",
    }
    for plot, (column, title) in zip(plots, titles.items(), strict=True):
        for order, rows in read(folder, "gain").by("order"):
            plot.semilogy(
                rows["rho"],
                rows[column],
                ".-",
                color=ORDER_COLOURS[order],
                label=f"order {order}",
            )
        plot.set(title=title, xlabel="ρ")
    plots[0].set_ylabel("transient gain")
    name_styles(plots[0], {})
    return figure


def convergence(folder: Path) -> Figure:
    figure, plots = panels(1, 2, share=True)
    table = read(folder, "convergence")
    for plot, column, title in zip(plots, "uv", ["displacement", "velocity"], strict=True):
        for (rho, rows), colour in zip(table.where(blocks="equal").by("rho"), COLOURS, strict=False):
            plot.loglog(1e3 * rows["tau"], rows[column], ".-", color=colour, label=name_rho(rho))
        rows = table.where(blocks="capped")
        plot.loglog(
            1e3 * rows["tau"],
            rows[column],
            ".-",
            color=COLOURS[4],
            label="ρ = 0.9, capped",
        )
        plot.axhline(table["spatial"][0], color="0.3", linestyle=":")
        mark_slope(plot, 1e3 * rows["tau"][1:4], 1e-9, 4)
        plot.set(title=title, xlabel="τ × 1000")
        set_log_ticks(plot, [0.125, 0.25, 0.5, 1])
    plots[0].set_ylabel("L2 error over the amplitude")
    name_styles(plots[0], {"error in space": ":"})
    return figure


def orders(folder: Path) -> Figure:
    figure, plots = panels(1, 3, height=3.8, share=True)
    groups = [(f"mode {mode} × {mode}", rows) for mode, rows in read(folder, "orders").by("mode")]
    groups.append(("as printed, mode 40 × 40, ρ = 0", read(folder, "orders_printed")))
    for plot, (title, group) in zip(plots, groups, strict=True):
        for order, rows in group.by("order"):
            plot.loglog(
                rows["omega_tau"],
                rows["u"],
                ".-",
                color=ORDER_COLOURS[order],
                label=f"order {order}",
            )
            plot.loglog(rows["omega_tau"], rows["v"], ".--", color=ORDER_COLOURS[order])
        plot.set(title=title, xlabel="ωτ")
        set_log_ticks(plot, [0.01, 0.02, 0.04] if plot is plots[0] else [0.04, 0.08, 0.16])
    plots[0].set_ylabel("L2 error over the amplitude")
    name_styles(plots[0], {"u": "-", "v": "--"})
    return figure


def dispersion(folder: Path) -> Figure:
    figure, plots = panels(1, 2, height=3.6)
    for plot, (tau, group) in zip(plots, read(folder, "dispersion").by("tau"), strict=True):
        for (rho, rows), colour in zip(group.by("rho"), COLOURS, strict=False):
            second, fourth = rows.where(order=2), rows.where(order=4)
            plot.semilogy(second["j"], second["error"], "--", color=colour)
            plot.semilogy(fourth["j"], fourth["error"], color=colour, label=name_rho(rho))
        plot.set_ylim(plot.get_ylim()[0] / 5, 4)
        plot.semilogy(fourth["j"], fourth["spatial"], ":", color="black")
        plot.set(title=f"τ = {tau}", xlabel="j", xscale="log", xlim=(1, 400))
        set_log_ticks(plot, [1, 3, 10, 30, 100, 400])
    plots[0].set_ylabel("error at T = 5 over the amplitude")
    name_styles(plots[0], {"order 2": "--", "order 4": "-", "exact in time": ":"})
    return figure


def solids(folder: Path) -> Figure:
    names = tables.solids_in(folder)
    figure, plots = panels(2, len(names), height=5.6)
    for name, picture, plot in zip(names, plots, plots[len(names) :], strict=False):
        surface.draw(picture, read(folder, f"{name}_surface"), surface.camera(*VIEWS[name]))
        for degree, rows in read(folder, name).by("degree"):
            meshes, errors = rows["subdivisions"], rows["error"]
            plot.loglog(
                meshes,
                errors,
                ".-",
                color=DEGREE_COLOURS[degree],
                label=f"p = {degree}",
            )
            mark_slope(plot, meshes[-2:], 0.5 * errors[-1], -int(degree) - 1)
        plot.margins(y=0.1)
        plot.set(title=name, xlabel="subdivisions")
        set_log_ticks(plot, meshes.tolist())
    plots[len(names)].set_ylabel("relative L2 error")
    name_styles(plots[-1], {})
    return figure


def conditioning(folder: Path) -> Figure:
    figure, plots = panels(1, 3, share=True)
    for plot, (name, group) in zip(plots, read(folder, "conditioning").by("solid"), strict=True):
        for degree, rows in group.by("degree"):
            paper, default = (rows.where(preconditioner=which) for which in ["paper", "default"])
            meshes, colour = paper["subdivisions"], DEGREE_COLOURS[degree]
            plot.loglog(meshes, paper["condition"] - 1, ".--", color=colour)
            plot.loglog(
                meshes,
                default["condition"] - 1,
                ".-",
                color=colour,
                label=f"p = {degree}",
            )
        plot.set(title=name, xlabel="subdivisions")
        set_log_ticks(plot, meshes.tolist())
    plots[0].set_ylabel("condition number − 1")
    name_styles(plots[0], {"the paper's preconditioner": "--", "the default": "-"})
    return figure


def wave(folder: Path) -> Figure:
    figure, plots = panels(1, 2, height=4.1)
    figure.set_dpi(140)
    for plot, name in zip(plots, ["wave_early", "wave_late"], strict=True):
        surface.draw(plot, read(folder, name), surface.camera(25, 52), saturation=0.75)
    return figure


# Each picture, with the files of which it needs one.
PICTURES: dict[Callable[[Path], Figure], list[str]] = {
    limits: ["stability"],
    radius: ["radius"],
    gain: ["gain"],
    convergence: ["convergence"],
    orders: ["orders_printed"],
    dispersion: ["dispersion"],
    solids: [f"{name}_surface" for name in VIEWS],
    conditioning: ["conditioning"],
    wave: ["wave_late"],
}


def save(figure: Figure, path: Path) -> None:
    """A palette of 256 colours makes the file a third as large."""
    full = BytesIO()
    figure.savefig(full, dpi=figure.dpi, format="png")
    Image.open(full).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(
        path, optimize=True
    )
    print(f"drew {path}")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    found = {file.stem for file in folder.glob("*.csv")}
    pictures = [draw for draw, files in PICTURES.items() if found.intersection(files)]
    if not pictures:
        sys.exit(f"{folder} has no results; run `make paper`")
    rcParams.update(
        {
            "axes.grid": True,
            "grid.color": "0.9",
            "legend.frameon": False,
            "axes.titlesize": 10,
        }
    )
    for draw in pictures:
        save(draw(folder), folder / f"{draw.__name__}.png")
    tables.write(folder)


if __name__ == "__main__":
    main()
