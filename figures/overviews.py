"""The heuristics over all points: value against seconds, and a performance profile."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from barrier.figures.layout import logarithmic, panel_grid
from barrier.figures.style import Look, in_order
from barrier.figures.summaries import TIE, with_shares

WIDEST_GAP = 0.5


def value_against_seconds(axes: Axes, runs: pd.DataFrame, look: Look) -> str:
    for algorithm in in_order(runs.algorithm):
        rows, line = runs[runs.algorithm == algorithm], look.line(algorithm)
        sweeps = rows.groupby("experiment")[["seconds", "share"]].mean()
        faint: dict[str, Any] = {**line, "label": None, "alpha": 0.6}
        axes.plot(sweeps.seconds, sweeps.share, linestyle="none", **faint)
        solid = {**line, "markeredgewidth": 1.5}
        solid["markersize"] *= 2.2
        axes.plot(rows.seconds.mean(), rows.share.mean(), linestyle="none", zorder=3, **solid)
    logarithmic(axes.xaxis)
    axes.set(xlabel="Seconds a run", ylabel="Share of the best value found")
    return "Large marks are means over all points, small ones over a sweep. One thread, kernels loaded."


def performance_profile(axes: Axes, runs: pd.DataFrame, look: Look) -> str:
    gaps = np.linspace(0, WIDEST_GAP, 501)
    for algorithm in in_order(runs.algorithm):
        shares = runs[runs.algorithm == algorithm].share.to_numpy()
        within = (shares >= 1 - gaps[:, None] - TIE).mean(axis=1)
        axes.plot(gaps, within, drawstyle="steps-post", markevery=50, clip_on=False, **look.line(algorithm))
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set(xlabel="Gap to the best value found", ylabel="Points within that gap")
    axes.set(xlim=(0, WIDEST_GAP), ylim=(0, 1.02))
    return f"Over {len(runs.groupby(['experiment', 'x']))} points; higher is better."


OVERVIEWS = {
    "value_against_seconds": ("Value against time", value_against_seconds),
    "performance_profile": ("Performance profile", performance_profile),
}


def draw_overview(*outputs: str, kind: str, runs: str, look: dict[str, Any]) -> None:
    title, draw = OVERVIEWS[kind]
    figure, (axes,) = panel_grid(1, 1, title, size=(9, 4.3), left=0.7, title_lines=0)
    figure.subplots_adjust(right=0.74)
    axes.yaxis.set_label_coords(-0.085, 0.5)
    note = draw(axes, with_shares(pd.read_csv(runs)), Look(**look))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.legend(loc="center left", bbox_to_anchor=(1.02, 0.5), labelspacing=1.1)
    Look(**look).save(figure, outputs, note)
