"""What each setting between the protocols does to the barrier method's lead."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from barrier.experiments.analysis.ladder import TRUE_SIZE
from barrier.figures.layout import panel_grid
from barrier.figures.protocols import rung_names
from barrier.figures.style import X_LABELS, Look
from barrier.figures.summaries import ladder_leads

COLUMNS, NAMES_INCHES = 5, 2.5
# One set far over budget would otherwise squeeze all other rungs of its panel into a corner.
WIDEST_LEAD = 0.6
ON_THE_WAY, ASIDE = "#0072B2", "#888888"
NOTE = (
    "Median and range over the points of a sweep; the dotted line is a tie. Each rung keeps the changes above it, "
    "except the grey ones. A hollow mark rests on sets that are over budget."
)


def draw_ladder(*outputs: str, ladder: str, look: dict[str, Any]) -> None:
    style = Look(**look)
    style.save(ladder_figure(pd.read_csv(ladder), style), outputs, NOTE)


def ladder_figure(ladder: pd.DataFrame, look: Look) -> Figure:
    leads, names = ladder_leads(ladder), rung_names(ladder)
    title = "The barrier method's lead over the best baseline, one setting at a time"
    figure, panels = panel_grid(len(look.panels), COLUMNS, title, size=(2.6, 3.5), left=0.15)
    figure.subplots_adjust(left=NAMES_INCHES / figure.get_figwidth())
    for position, (axes, experiment) in enumerate(zip(panels, look.panels, strict=True)):
        by_step = leads[leads.experiment == experiment].groupby("step")
        spread = by_step.lead.agg(["median", "min", "max"])
        aside, over = by_step.setting.first() == TRUE_SIZE, by_step.over_budget.any()
        colours = aside.map({True: ASIDE, False: ON_THE_WAY})
        axes.axvline(0, color="black", linestyle=":", linewidth=1)
        axes.hlines(spread.index, spread["min"], spread["max"], colors=colours.tolist(), alpha=0.35, linewidth=3)
        axes.plot(spread["median"][~aside], spread.index[~aside], color=ON_THE_WAY, linewidth=0.9)
        faces = colours.mask(over, "white").tolist()
        axes.scatter(spread["median"], spread.index, s=22, c=faces, edgecolors=colours.tolist(), zorder=3)
        widest = max(WIDEST_LEAD, 1.2 * spread["median"].max())
        if (largest := spread["max"].max()) > widest:
            axes.set_xlim(min(spread["min"].min(), 0) - 0.05, widest)
            axes.text(widest, spread["max"].idxmax() - 0.3, f"to {largest:+.0%}", ha="right", fontsize=8)
        shown = names if position % COLUMNS == 0 else {}
        axes.set_yticks(list(shown), list(shown.values()))
        axes.grid(False, axis="y")
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        swept = X_LABELS[ladder[ladder.experiment == experiment].x_name.iloc[0]].lower()
        axes.set(title=f"{look.panels[experiment]['title']}\nover: {swept}", xlabel="Lead")
        axes.set_ylim(max(names) + 0.6, -0.6)
    return figure
