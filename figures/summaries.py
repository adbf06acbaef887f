"""The numbers that the report and the page of findings draw from the result tables."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

import pandas as pd

from barrier.experiments.analysis.claims import OVER_BUDGET, VERDICTS
from barrier.experiments.analysis.curves import Curves

POINT = ["experiment", "x"]
CLAIM = ["protocol", "claim", "experiment"]
TIE = 1e-9
SEARCH = "barrier-search"
CAPPED = "barrier-search-capped"


def percent(share: float) -> str:
    """Round down, so that a share never reads higher than it is."""
    return f"{math.floor(1000 * (share + TIE)) / 10:.1f}%" if math.isfinite(share) else "none"


def signed(share: float) -> str:
    return f"{share:+z.1%}".replace("-", "−")


def with_shares(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of `beyond`, each with its `share` of the best value at its point."""
    rows = runs[runs.protocol == "beyond"]
    return rows.assign(share=(rows.value / rows.groupby(POINT).value.transform("max")).fillna(1.0))


def by_algorithm(runs: pd.DataFrame) -> pd.DataFrame:
    summary = (
        with_shares(runs)
        .groupby("algorithm")
        .agg(
            mean_share=("share", "mean"),
            worst_share=("share", "min"),
            best_at=("share", lambda shares: int((shares >= 1 - TIE).sum())),
            points=("share", "size"),
            median_seconds=("seconds", "median"),
            most_seconds=("seconds", "max"),
        )
    )
    return summary.sort_values("mean_share", ascending=False).reset_index()


def search_defeats(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs that found more than Barrier-Search, whose value is in `value_search`."""
    rows = runs[(runs.protocol == "beyond") & (runs.algorithm != CAPPED)]
    paired = rows.merge(rows[rows.algorithm == SEARCH][[*POINT, "value"]], on=POINT, suffixes=("", "_search"))
    return paired[paired.value > paired.value_search * (1 + TIE)]


def capped_matches(runs: pd.DataFrame, protocol: str) -> pd.Series:
    """Tell for each point whether the capped search has at least the best value of the four curves of `protocol`."""
    capped = runs[(runs.protocol == "beyond") & (runs.algorithm == CAPPED)].set_index(POINT).value
    best = runs[runs.protocol == protocol].groupby(POINT).value.max()
    return capped >= best.reindex(capped.index) * (1 - TIE)


def leads(runs: pd.DataFrame, bounds: pd.DataFrame | None = None) -> pd.DataFrame:
    """Compare the barrier method with the best baseline and the bound at each point of one protocol's `runs`."""
    curves = Curves(runs, bounds)
    columns = {
        "value": lambda sweep: curves.of(sweep, "value")["barrier"],
        "baseline": curves.best_baseline,
        "lead": curves.lead,
        "spent": lambda sweep: curves.of(sweep, "max_load")["barrier"],
        "over_budget": lambda sweep: ~curves.of(sweep, "feasible")["barrier"],
        "bound": lambda sweep: curves.bound(sweep).reindex(curves.of(sweep, "value").index),
    }
    table = pd.concat(
        pd.DataFrame({name: column(sweep) for name, column in columns.items()}).assign(experiment=sweep)
        for sweep in curves.sweeps
    )
    return table.assign(above_bound=table.value > table.bound * (1 + TIE)).rename_axis("x").reset_index()


def ladder_leads(ladder: pd.DataFrame) -> pd.DataFrame:
    rungs = ladder.groupby(["step", "setting"])
    return pd.concat(leads(runs).assign(step=step, setting=setting) for (step, setting), runs in rungs)


def certified_shares(runs: pd.DataFrame, bounds: pd.DataFrame, datasets: dict[str, str]) -> pd.DataFrame:
    """Summarise Barrier-Search's value over the bound by objective and data set. `datasets` is by experiment."""
    found = runs[(runs.protocol == "beyond") & (runs.algorithm == SEARCH)][[*POINT, "value"]]
    rows = bounds.merge(found, on=POINT)
    rows = rows.assign(share=(rows.value / rows.upper_bound).fillna(1.0), dataset=rows.experiment.map(datasets))
    summary = rows.groupby(["objective", "dataset"], sort=False).agg(
        mean_share=("share", "mean"),
        worst_share=("share", "min"),
        points=("share", "size"),
        mean_seconds=("seconds", "mean"),
        most_seconds=("seconds", "max"),
    )
    return summary.reset_index()


def shares_of_optimum(optimum: pd.DataFrame) -> pd.DataFrame:
    shares = optimum[optimum.algorithm != "exact"].groupby("algorithm").share.agg(["mean", "min", "count"])
    return shares.sort_values("mean", ascending=False).reset_index()


def counted_verdicts(verdicts: Iterable[str]) -> list[tuple[str, str]]:
    """Return each verdict once, from the best to the worst, with " ×3" or the like where there are several."""
    counts = Counter(verdicts)
    order = [verdict + mark for verdict in VERDICTS for mark in ("", OVER_BUDGET)]
    return [(verdict, f" ×{counts[verdict]}" * (counts.total() > 1)) for verdict in order if verdict in counts]


def changed_verdicts(usual: pd.DataFrame, varied: pd.DataFrame) -> dict[str, Any]:
    """Count the verdicts that survive each parameter, and list those that some setting changes."""
    paired = varied.merge(usual, on=CLAIM, suffixes=("", "_usual")).query("verdict != 'not tested'")
    paired = paired.assign(same=paired.verdict == paired.verdict_usual)
    stable = paired.groupby(["parameter", *CLAIM], sort=False).same.all().groupby("parameter", sort=False)
    changed = paired[~paired.same].groupby([*CLAIM, "verdict_usual"], sort=False)
    changes = [
        (*claim, rows.groupby(["parameter", "verdict"], sort=False).setting.agg(list).to_dict())
        for claim, rows in changed
    ]
    return {
        "stable": stable.agg(["sum", "size"]).to_dict("index"),
        "changes": sorted(changes, key=lambda change: (int(change[1][1:]), change[2])),
    }
