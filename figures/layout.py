"""Grids of panels with margins fixed in inches.

Matplotlib's own layout measures every label in extra passes over the figure, which takes as long as drawing it.
"""

import math
from typing import Any

from matplotlib import ticker, transforms
from matplotlib.axes import Axes
from matplotlib.figure import Figure

NARROWEST = 7.0
# Inches: the figure's title; above a panel for each line of its title; below and right of a panel.
HEADING, TITLE_LINE, BELOW, RIGHT = 0.34, 0.17, 0.5, 0.14
# Inches: a row of the legend, the key of an entry, a character of its label.
LEGEND_ROW, LEGEND_KEY, LEGEND_CHARACTER = 0.22, 0.52, 0.068


def panel_grid(
    count: int, columns: int, title: str, size: tuple[float, float], left: float = 0.66, title_lines: int = 2
) -> tuple[Figure, list[Axes]]:
    """Return a figure with `count` panels in rows of at most `columns`.

    A panel takes `size` inches with its labels, `left` of them for those of the y axis.
    """
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    width, height = max(size[0] * columns, NARROWEST), size[1] * rows + HEADING
    above = TITLE_LINE * title_lines + 0.1
    inner_width, inner_height = width / columns - left - RIGHT, size[1] - above - BELOW
    figure = Figure(figsize=(width, height))
    figure.subplots_adjust(
        left=left / width,
        right=1 - RIGHT / width,
        bottom=BELOW / height,
        top=1 - (HEADING + above) / height,
        wspace=(left + RIGHT) / inner_width,
        hspace=(above + BELOW) / inner_height,
    )
    figure.suptitle(title, fontsize=11, y=1, transform=_below_top(figure, 0.08))
    panels = [figure.add_subplot(rows, columns, position + 1) for position in range(count)]
    for axes in panels:
        axes.xaxis.set_label_coords(0.5, -0.27 / inner_height)
        axes.yaxis.set_label_coords(-(left - 0.19) / inner_width, 0.5)
    return figure, panels


def grow(figure: Figure, top: float = 0.0, bottom: float = 0.0) -> None:
    """Add inches above and below the panels, which keep their size."""
    old, margins = figure.get_figheight(), figure.subplotpars
    new = old + top + bottom
    figure.set_figheight(new)
    figure.subplots_adjust(bottom=(margins.bottom * old + bottom) / new, top=(margins.top * old + bottom) / new)


def shared_legend(figure: Figure) -> None:
    """Put one legend for all panels under the title, in as many rows as it needs."""
    handles: dict[str, Any] = {}
    for axes in figure.axes:
        lines, labels = axes.get_legend_handles_labels()
        handles.update(zip(labels, lines, strict=True))
    widths = [LEGEND_KEY + LEGEND_CHARACTER * len(label) for label in handles]
    for rows in range(1, len(widths) + 1):
        if sum(max(widths[first : first + rows]) for first in range(0, len(widths), rows)) <= figure.get_figwidth():
            break
    grow(figure, top=LEGEND_ROW * rows)
    place: dict[str, Any] = {"bbox_to_anchor": (0.5, 1), "bbox_transform": _below_top(figure, HEADING - 0.1)}
    columns = math.ceil(len(handles) / rows)
    figure.legend(list(handles.values()), list(handles), ncols=columns, columnspacing=1.2, loc="upper center", **place)


def logarithmic(axis: Any) -> None:
    """Put an axis on a log scale whose ticks read as short, plain numbers."""
    getattr(axis.axes, f"set_{axis.axis_name}scale")("log")
    low, high = axis.get_view_interval()
    axis.set_major_locator(ticker.LogLocator(subs=(1,) if high > 120 * low else (1, 2, 5)))
    axis.set_major_formatter(_short)
    axis.set_minor_locator(ticker.NullLocator())


def _short(value: float, _position: int) -> str:
    for unit, suffix in (1e9, "G"), (1e6, "M"), (1e3, "k"):
        if value >= unit:
            return f"{value / unit:g}{suffix}"
    return f"{value:g}"


def _below_top(figure: Figure, inches: float) -> transforms.Transform:
    return figure.transFigure + transforms.ScaledTranslation(0, -inches, figure.dpi_scale_trans)
