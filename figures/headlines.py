"""A run in five sentences, for the console, the report and the page of findings."""

from pathlib import Path

import pandas as pd

from barrier.experiments.analysis.claims import percent_above
from barrier.figures import summaries
from barrier.figures.results import Results

UNTESTED = "not tested, because this run has no such sweep on real data."
CLAIMED_SWEEP = "video_budget"


def headlines(results: Path) -> list[str]:
    """Summarise the run in the folder `results`."""
    return [f"{topic}: {sentence}" for topic, sentence in summary(Results.in_folder(results, ("released_bounds",)))]


def summary(results: Results) -> list[tuple[str, str]]:
    """Return five topics, each with what the run found."""
    found = [
        ("The claim of the highest value (C1)", _holds(results, "C1")),
        ("The claim of fewer calls than Fast (C2)", _holds(results, "C2")),
        ("The claim of a 50% lead on the video budgets (C6)", _large_lead(results)),
        ("The authors' released script", _released(results)),
        ("Beyond the paper", _beyond(results)),
    ]
    caveat = ", on downsampled data" if results.config["max_elements"] else ""
    return [(topic + caveat, sentence) for topic, sentence in found]


def _holds(results: Results, claim: str) -> str:
    judged = results.claims[(results.claims.claim == claim) & (results.claims.verdict != "not tested")]
    counts = [
        f"on {(found == 'holds').sum()} of {len(found)} sweeps under “{name}” (partly on {(found == 'partly').sum()})"
        for name, found in judged[judged.protocol != "released"].groupby("protocol", sort=False).verdict
    ]
    return f"it holds {' and '.join(counts)}." if counts else UNTESTED


def _large_lead(results: Results) -> str:
    found, possible = [], []
    for protocol, leads in results.leads.items():
        if protocol != "released" and len(video := leads[leads.experiment == CLAIMED_SWEEP]):
            found.append(f"{summaries.signed(video.lead.max())} under “{protocol}”")
            possible.append(video.bound / video.baseline - 1)
    if not found:
        return UNTESTED
    ceilings = pd.concat(possible)
    ceiling = f"; no feasible set can lead by more than {percent_above(ceilings.max())}"
    return f"Barrier-Greedy's best lead is {' and '.join(found)}{ceiling if ceilings.notna().all() else ''}."


def _released(results: Results) -> str:
    if (leads := results.leads.get("released")) is None:
        return UNTESTED
    count = f"its barrier method is over budget at {leads.over_budget.sum()} of {len(leads)} points"
    video = leads[leads.experiment.map(results.datasets) == "video"]
    if video.empty or video.lead.max() <= 0:
        return f"{count}."
    best = video.loc[video.lead.idxmax()]
    return (
        f"{count}, and on video it leads by up to {best.lead:.0%} while spending {best.spent:.2f} budgets. "
        "That is no proof of how the published plots were made."
    )


def _beyond(results: Results) -> str:
    certified = summaries.certified_shares(results.runs, results.bounds, results.datasets)
    mean = (certified.mean_share * certified.points).sum() / certified.points.sum()
    sentence = (
        f"Barrier-Search, this project's own, is certified at {summaries.percent(mean)} of the optimum on average"
    )
    if len(matches := summaries.capped_matches(results.runs, results.config["beyond"]["protocol"])):
        sentence += (
            "; with a tenth of Fast's calls it matches or beats the paper's four methods "
            f"at {matches.sum()} of {len(matches)} points"
        )
    return sentence + (", on data that is at least partly synthetic." if results.synthetic else ".")
