"""The released script's values beside the budgets that it spends, under a bound that no feasible set can pass."""

from dataclasses import replace
from itertools import product
from string import ascii_lowercase
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from barrier.experiments.analysis.curves import completed
from barrier.figures.layout import logarithmic, panel_grid, shared_legend
from barrier.figures.style import Look
from barrier.figures.sweeps import MEASURES, draw_bound, draw_curves, label_sweep, read_tables

SCRIPT = "barrier-greedy"
Y_LABELS = {"value": MEASURES["value"], "max_load": "Budgets spent", "oracle_calls": MEASURES["oracle_calls"]}
OUT_OF_REACH: dict[str, Any] = {"color": "#B00020", "alpha": 0.07, "linewidth": 0}
NOTE = "No feasible set lies in a shaded area. This is no proof of how the published plots were made."


def draw_released(*outputs: str, title: str, runs: list[str], bounds: list[str], look: dict[str, Any]) -> None:
    """Draw one of the paper's figures under `released`."""
    _draw(outputs, title, tuple(Y_LABELS), runs, bounds, Look(**look))


def draw_finding(*outputs: str, runs: list[str], bounds: list[str], look: dict[str, Any]) -> None:
    """Draw only values and budgets, in a shape that suits a page of text."""
    _draw(outputs, "The authors' released script and the budget", ("value", "max_load"), runs, bounds, Look(**look))


def released_figure(
    title: str, measures: tuple[str, ...], runs: pd.DataFrame, bounds: pd.DataFrame | None, look: Look
) -> Figure:
    """Return a row of panels for each sweep."""
    style = {**look.styles[SCRIPT], "label": f"{look.label(SCRIPT)}, as released"}
    look = replace(look, styles={**look.styles, SCRIPT: style})
    shown = completed(runs).query("protocol == 'released'")
    cells = list(product(look.panels, measures))
    figure, panels = panel_grid(len(cells), len(measures), title, size=(13 / 3, 2.7))
    for letter, axes, (experiment, measure) in zip(ascii_lowercase, panels, cells, strict=False):
        rows = shown[shown.experiment == experiment].sort_values("x")
        draw_curves(axes, rows, measure, look)
        if measure == "oracle_calls":
            logarithmic(axes.yaxis)
        elif measure == "max_load":
            _draw_budget(axes, rows.max_load.max())
        elif bounds is not None:
            _shade_above(axes, draw_bound(axes, bounds, rows))
        label_sweep(axes, rows, look, f"({letter}) ")
        axes.set_ylabel(Y_LABELS[measure])
    hollow: dict[str, Any] = {"color": look.line(SCRIPT)["color"], "markerfacecolor": "white"}
    panels[-1].plot([], [], linestyle="none", marker=look.line(SCRIPT)["marker"], label="Over budget", **hollow)
    shared_legend(figure)
    return figure


def _draw(
    outputs: tuple[str, ...], title: str, measures: tuple[str, ...], runs: list[str], bounds: list[str], look: Look
) -> None:
    figure = released_figure(title, measures, read_tables(runs), read_tables(bounds) if bounds else None, look)
    look.save(figure, outputs, NOTE)


def _shade_above(axes: Axes, bound: pd.Series) -> None:
    low, high = axes.get_ylim()
    axes.fill_between(bound.index, bound.to_numpy(), high, **OUT_OF_REACH)
    axes.set_ylim(low, high)


def _draw_budget(axes: Axes, most: float) -> None:
    top = 1.08 * max(most, 1.1)
    axes.axhline(1, color="black", linestyle=":", linewidth=1, label="One budget")
    axes.axhspan(1, top, **OUT_OF_REACH)
    axes.set_ylim(0, top)
