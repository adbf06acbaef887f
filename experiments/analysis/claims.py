"""Judge the paper's claims from a table of runs. Each rule stands beside the sentence that states it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from barrier.experiments.config.settings import BARRIER_METHODS, BASELINES, Config
from barrier.experiments.storage import Row, write_rows

TIE = 1e-9
VERDICTS = {
    "holds": "the rule is met at every point",
    "partly": "at some points",
    "fails": "at none",
    "not tested": "the data is synthetic, or the sweep is too short",
}


class Curves:
    """The four curves of each sweep under one protocol, with both barrier methods under the name "barrier"."""

    def __init__(self, runs: pd.DataFrame) -> None:
        self.runs = runs.assign(algorithm=runs.algorithm.replace(dict.fromkeys(BARRIER_METHODS, "barrier")))

    def of(self, experiment: str, measure: str) -> pd.DataFrame:
        """Return a row a point and a column an algorithm."""
        return self.runs[self.runs.experiment == experiment].pivot(index="x", columns="algorithm", values=measure)


# Which of its checks a claim passed, and the numbers behind them.
Finding = tuple[np.ndarray, str]


@dataclass(frozen=True)
class Claim:
    name: str
    statement: str
    rule: str
    check: Callable[[Curves, str, Config], Finding]
    experiments: tuple[str, ...] | None = None  # None is every sweep


def _highest_value(curves: Curves, experiment: str, limits: Config) -> Finding:
    share = _share_of_best_baseline(curves, experiment)
    met = share >= 1 - TIE
    ties = (met & (share <= 1 + TIE)).sum()
    return met, f"{_count(met)}{f', {ties} by a tie' if ties else ''}; {_span(share)} the best baseline's value"


def _fewer_calls_than_fast(curves: Curves, experiment: str, limits: Config) -> Finding:
    ratio = _ratio_of(curves, experiment, "oracle_calls", "barrier", "fast")
    return ratio < 1, f"{_count(ratio < 1)}; the barrier method makes {_span(ratio)} Fast's calls"


def _greedy_fewest_calls(curves: Curves, experiment: str, limits: Config) -> Finding:
    calls = curves.of(experiment, "oracle_calls")
    ratio = _ratio(calls[["greedy", "density-greedy"]].max(axis=1), calls[["fast", "barrier"]].min(axis=1))
    return ratio <= 1, f"{_count(ratio <= 1)}; the dearer of the two makes {_span(ratio)} the calls of the next"


def _greedy_a_little_below_fast(curves: Curves, experiment: str, limits: Config) -> Finding:
    ratio = _ratio_of(curves, experiment, "value", "greedy", "fast")
    met = (ratio >= 1 - limits["a_little"]) & (ratio < 1 - TIE)
    return met, f"{_count(met)}; Greedy has {_span(ratio)} Fast's value"


def _greedy_far_above_density(curves: Curves, experiment: str, limits: Config) -> Finding:
    ratio = _ratio_of(curves, experiment, "value", "greedy", "density-greedy")
    met = ratio >= limits["far_above"]
    return met, f"{_count(met)}; Greedy has {_span(ratio)} Density Greedy's value"


def _large_lead(curves: Curves, experiment: str, limits: Config) -> Finding:
    lead = _share_of_best_baseline(curves, experiment) - 1
    met = np.array([(lead > TIE).all(), lead.max() >= limits["large_lead"]])
    return met, f"ahead at {_count(lead > TIE)}; the lead runs from {lead.min():+.1%} to {lead.max():+.1%}"


def _more_calls_than_fast(curves: Curves, experiment: str, limits: Config) -> Finding:
    ratio = _ratio_of(curves, experiment, "oracle_calls", "fast", "barrier")
    return ratio < 1, f"{_count(ratio < 1)}; Fast makes {_span(ratio)} Barrier-Greedy's calls"


def _density_a_little_above_fast(curves: Curves, experiment: str, limits: Config) -> Finding:
    ratio = _ratio_of(curves, experiment, "value", "density-greedy", "fast")
    met = (ratio > 1 + TIE) & (ratio <= 1 + limits["a_little"])
    return met, f"{_count(met)}; Density Greedy has {_span(ratio)} Fast's value"


def _calls_grow(curves: Curves, experiment: str, limits: Config) -> Finding:
    calls = curves.of(experiment, "oracle_calls")["barrier"].to_numpy()
    met = np.diff(calls) > 0
    return met, f"{_count(met, 'steps')}; from {calls[0]:,.0f} calls to {calls[-1]:,.0f}"


def _second_knapsack_lowers(curves: Curves, experiment: str, limits: Config) -> Finding:
    if "twitter_one_knapsack" not in set(curves.runs.experiment):
        return np.array([]), "the sweep with one knapsack was not run"
    met, evidence = [], []
    for measure, label in ("value", "values"), ("oracle_calls", "calls"):
        two, one = curves.of(experiment, measure).align(curves.of("twitter_one_knapsack", measure), join="inner")
        lower = two < one * (1 - TIE)
        met.append(lower.to_numpy().ravel())
        evidence.append(f"{label} are lower in {_count(met[-1], 'runs')} (barrier: {lower['barrier'].sum()})")
    return np.concatenate(met), "; ".join(evidence)


CLAIMS = (
    Claim(
        "C1",
        "The barrier method has the highest value",
        "Its value is at least that of Greedy, Density Greedy and Fast; a tie counts for it.",
        _highest_value,
    ),
    Claim(
        "C2",
        "The barrier method makes fewer oracle calls than Fast",
        "Its calls are strictly fewer.",
        _fewer_calls_than_fast,
        ("facebook_budget", "email_budget", "yelp_budget", "yelp_size", "twitter_two_knapsacks", "movies_size"),
    ),
    Claim(
        "C3",
        "Greedy and Density Greedy make the fewest calls",
        "Neither makes more calls than Fast or the barrier method.",
        _greedy_fewest_calls,
    ),
    Claim(
        "C4",
        "Greedy is a little below Fast",
        "Greedy's value is below Fast's, by at most {a_little:.0%}.",
        _greedy_a_little_below_fast,
        ("facebook_budget", "email_budget"),
    ),
    Claim(
        "C5",
        "Greedy is far above Density Greedy",
        "Greedy's value is at least {far_above:g} times Density Greedy's.",
        _greedy_far_above_density,
        ("facebook_budget",),
    ),
    Claim(
        "C6",
        "Barrier-Greedy is up to 50% above the second best",
        "Two conditions take the place of points: it is ahead of all three baselines at every point, "
        "and its largest lead is at least {large_lead:.0%}.",
        _large_lead,
        ("video_budget",),
    ),
    Claim(
        "C7",
        "On video, Fast makes fewer calls than Barrier-Greedy",
        "Fast's calls are strictly fewer.",
        _more_calls_than_fast,
        ("video_budget", "video_per_group"),
    ),
    Claim(
        "C8",
        "On video, Density Greedy is a little above Fast",
        "Density Greedy's value is above Fast's, by at most {a_little:.0%}.",
        _density_a_little_above_fast,
        ("video_budget",),
    ),
    Claim(
        "C9",
        "Barrier-Greedy's calls grow with the limit per video",
        "Its calls rise strictly from each point to the next.",
        _calls_grow,
        ("video_per_group",),
    ),
    Claim(
        "C10",
        "A second knapsack lowers values and calls",
        "For each of the four curves and each budget, the value is strictly lower with two knapsacks than with one, "
        "and so are the calls.",
        _second_knapsack_lowers,
        ("twitter_two_knapsacks",),
    ),
)


def judge(runs: pd.DataFrame, limits: Config) -> Iterator[Row]:
    """Yield a verdict for each protocol, claim and sweep in `runs`."""
    for protocol, rows in runs[runs.protocol != "beyond"].groupby("protocol", sort=False):
        curves = Curves(rows)
        sources = rows.groupby("experiment", sort=False).source.first()
        for claim in CLAIMS:
            for experiment, source in sources.items():
                if claim.experiments is not None and experiment not in claim.experiments:
                    continue
                if source == "synthetic":
                    verdict, evidence = "not tested", "synthetic data"
                else:
                    met, evidence = claim.check(curves, str(experiment), limits)
                    verdict = _verdict(met)
                place = {"protocol": protocol, "claim": claim.name, "experiment": experiment}
                yield {**place, "verdict": verdict, "evidence": evidence}


def write_claims(output: str, runs: str, limits: Config, caveats: Config) -> None:
    """Write claims.csv. `caveats` says, by experiment, how its data differs from the paper's."""
    rows = list(judge(pd.read_csv(runs), limits))
    for row in rows:
        if row["verdict"] != "not tested" and caveats[row["experiment"]]:
            row["evidence"] += f" [{caveats[row['experiment']]}]"
    write_rows(output, rows, ("protocol", "claim", "experiment"))


def write_varied_claims(output: str, runs: str, varied: str, limits: Config) -> None:
    """Judge the claims again for each setting of each parameter, with the unaffected runs as they were."""
    usual = pd.read_csv(runs)
    rows = []
    for (parameter, setting), changed in pd.read_csv(varied).groupby(["parameter", "setting"], sort=False):
        merged = pd.concat([changed, usual]).drop_duplicates(["protocol", "experiment", "x", "algorithm"])
        affected = set(changed.experiment)
        verdicts = (row for row in judge(merged, limits) if row["experiment"] in affected)
        rows += [{"parameter": parameter, "setting": setting, **row} for row in verdicts]
    write_rows(output, rows, ("parameter", "setting", "protocol", "claim", "experiment"))


def _verdict(met: np.ndarray) -> str:
    if met.size == 0:
        return "not tested"
    return "holds" if met.all() else "partly" if met.any() else "fails"


def _share_of_best_baseline(curves: Curves, experiment: str) -> np.ndarray:
    values = curves.of(experiment, "value")
    return _ratio(values["barrier"], values[list(BASELINES)].max(axis=1))


def _ratio_of(curves: Curves, experiment: str, measure: str, top: str, bottom: str) -> np.ndarray:
    table = curves.of(experiment, measure)
    return _ratio(table[top], table[bottom])


def _ratio(top: pd.Series, bottom: pd.Series) -> np.ndarray:
    """Divide, counting 0 against 0 as a tie."""
    return (top / bottom).fillna(1.0).to_numpy()


def _count(met: np.ndarray, unit: str = "points") -> str:
    return f"{met.sum()} of {met.size} {unit}"


def _span(ratio: np.ndarray) -> str:
    return f"{ratio.min():.3g} to {ratio.max():.3g} times"
