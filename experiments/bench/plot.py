"""Every figure that has a target, as a multiple of that target."""

from pathlib import Path

from matplotlib.figure import Figure

from barrier._util.atomic import atomic_path
from barrier.experiments.bench.measurement import Measurement

_COLOURS = {"met": "#0072B2", "missed": "#D55E00", "answers differ": "#000000"}


def draw(measurements: list[Measurement], machine: str, path: Path) -> None:
    rows = [(row, row.target) for row in measurements if row.target is not None]
    figure = Figure(figsize=(12, 1.6 + 0.32 * len(rows)), layout="constrained")
    axes = figure.subplots()
    for position, (row, target) in enumerate(rows):
        more, less = (row.figure, target) if row.target_is_a_floor else (target, row.figure)
        # A gap or a target may be 0.
        margin = min(max(max(more, 1e-12) / max(less, 1e-12), 0.01), 100)
        axes.barh(position, margin - 1, left=1, color=_COLOURS[row.verdict], height=0.6)
        space = "" if row.unit.startswith(("×", "%")) else " "
        label = f"  {row.figure:.3g}{space}{row.unit} (target {target:.3g}, {row.verdict})"
        axes.text(max(margin, 1), position, label, va="center", fontsize=9)
    axes.set_yticks(range(len(rows)), [f"{row.section}: {row.work}" for row, _ in rows], fontsize=9)
    axes.set_xscale("log")
    axes.set_xlim(min(axes.get_xlim()[0], 0.8), 30 * axes.get_xlim()[1])
    axes.xaxis.set_major_formatter("{x:g}")
    axes.invert_yaxis()
    axes.axvline(1, color="black", linewidth=1)
    axes.set_xlabel("Times better than the target, cut off at 100")
    axes.spines[["top", "right"]].set_visible(False)
    figure.supxlabel(machine, fontsize=8)
    with atomic_path(path) as partial:
        figure.savefig(partial, dpi=150, format="png")
