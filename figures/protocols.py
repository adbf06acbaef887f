"""The protocols' settings in words."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from barrier.experiments.analysis.ladder import INSTANCES, ROUTINE, START, TRUE_SIZE

# What each key of a protocol decides, and what its values mean.
SETTINGS = {
    "k_rule": "k",
    "r_rule": "r",
    "barrier_epsilon": "ε of the barrier methods",
    "baseline_epsilon": "ε of Fast",
    "guess_rule": "Guesses Ω",
    "stop_rule": "Barrier-Greedy stops",
    "order": "Order behind each member's contribution",
    "size_eviction": "A full size limit evicts",
    "top_up": "The heuristic ends by adding what still fits",
    "routine": "The barrier method with one knapsack",
    "instances.graph.directed": "Graphs: edges are directed",
    "instances.graph.communities": "Graphs: communities",
    "instances.graph.degree_cost": "Graphs: cost, as base + max(floor, min(degree, cap) − free)",
    "instances.graph.mean_cost": "Graphs: mean cost",
    "instances.video.leave_out": "Videos left out",
    "instances.yelp.clients": "Yelp: businesses set aside as the only clients",
    "instances.yelp.mean_cost": "Yelp: mean cost (none: a budget is a fixed distance)",
    "instances.twitter.divide_by_words": "Twitter: a tweet's retweets are divided among its words",
    "instances.movies.early_year": "Movies: year behind the second cost",
}
MEANINGS = {
    "membership": "max(ℓ, most matroids that one element is in)",
    "groups": "max(ℓ, number of groups + 1)",
    "rank": "the most elements that the limits admit",
    "limit-times-k": "min(m, mᵢ·k)",
    "powers": "powers of 1+ε from M/(1+ε) to rM",
    "multiples": "5M·(1+ε)ⁱ up to 5rM; the heuristic starts at 2M",
    "target": "at f(S) ≥ (1−ε)Ω/(k+1), or γ(S) ≥ 1",
    "overflow": "at γ(S) > 1, after the removal step",
    "last-resort": "only if no group did",
    "louvain": "seeded Louvain, merged down to five",
    "released": "the authors' files, where they apply",
}
ROUTINE_MEANINGS = {None: "Barrier-Greedy", "released": "the heuristic at λ = 1, which never checks the budget"}
RUNGS = {
    START: "paper",
    TRUE_SIZE: "(aside: the true r)",
    "k_rule": "+ their k",
    "r_rule": "+ their r",
    "barrier_epsilon": "+ their ε of the barrier method",
    "baseline_epsilon": "+ their ε of Fast",
    "guess_rule": "+ their guesses",
    "stop_rule": "+ their stopping rule",
    "order": "+ their order of members",
    "size_eviction": "+ their eviction when full",
    "top_up": "+ their top-up",
    INSTANCES: "+ their instances = authors",
    ROUTINE: "+ the script's routine = released",
}


def rung_names(ladder: pd.DataFrame) -> dict[int, str]:
    """Name each step of a table of the ladder."""
    settings = ladder.groupby("step").setting.first().to_dict()
    return {step: RUNGS.get(setting, f"+ their {setting}") for step, setting in settings.items()}


def protocol_differences(protocols: list[dict[str, Any]]) -> Iterator[list[str]]:
    """Yield a setting's name and its value under each protocol, wherever they differ."""
    flat = [pd.json_normalize(protocol, max_level=2).to_dict("records")[0] for protocol in protocols]
    for key in dict.fromkeys(key for settings in flat for key in settings):
        raw = [settings.get(key) for settings in flat]
        values = [ROUTINE_MEANINGS.get(value, value) if key == "routine" else _in_words(value) for value in raw]
        if key != "name" and len(set(values)) > 1:
            yield [SETTINGS.get(key, key), *values]


def _in_words(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_in_words(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(str, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else MEANINGS.get(value, str(value))
