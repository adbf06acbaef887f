"""Each algorithm's share of the true optimum on small samples."""

from typing import Any

import pandas as pd
from matplotlib.ticker import PercentFormatter

from barrier.figures.layout import panel_grid
from barrier.figures.style import Look, in_order


def draw_shares(*outputs: str, shares: str, small: dict[str, Any], look: dict[str, Any]) -> None:
    style, table = Look(**look), pd.read_csv(shares).query("algorithm != 'exact'")
    algorithms = in_order(table.algorithm)
    title = "Share of the true optimum on small samples"
    figure, panels = panel_grid(len(style.panels), 3, title, size=(4.2, 2.7), left=1.3, title_lines=1)
    for axes, (experiment, panel) in zip(panels, style.panels.items(), strict=True):
        for position, algorithm in enumerate(algorithms):
            share = table[(table.experiment == experiment) & (table.algorithm == algorithm)].share
            line = style.line(algorithm)
            axes.hlines(position, share.min(), share.max(), color=line["color"])
            axes.plot(share.mean(), position, **line)
        axes.set_yticks(range(len(algorithms)), [style.label(algorithm) for algorithm in algorithms])
        axes.set(title=panel["title"], xlabel="Share of the optimum", ylim=(len(algorithms) - 0.5, -0.5))
        axes.set_xlim(min(table.share.min(), 0.9) - 0.03, 1.03)
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    budgets = ", ".join(f"{budget:g}" for budget in small["budgets"])
    note = (
        f"Mean and range over samples of {small['elements']} candidates ({len(small['seeds'])} a panel) at the budgets "
        f"{budgets}, with m = {small['size']} and mᵢ = {small['per_group']}. Each optimum is proven."
    )
    style.save(figure, outputs, note)
