"""One self-contained page: verdicts, figures, the protocols' differences and provenance."""

import base64
import json
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from barrier._util.atomic import atomic_path
from barrier.figures import summaries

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


def write_report(
    output: str,
    manifest: str,
    claims: str,
    varied_claims: str | None,
    runs: str,
    bounds: str,
    optimum: str,
    figures: list[str],
    verdicts: dict[str, str],
) -> None:
    described = json.loads(Path(manifest).read_text(encoding="utf-8"))
    config, table, judged = described["config"], pd.read_csv(runs), pd.read_csv(claims)
    datasets = {name: experiment["dataset"] for name, experiment in config["experiment"].items()}
    images = {
        Path(path).relative_to(Path(output).parent / "figures").with_suffix("").as_posix(): _embedded(path)
        for path in figures
    }
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    environment.filters["percent"] = summaries.percent
    template = environment.from_string((files("barrier.figures") / "report.html.j2").read_text(encoding="utf-8"))
    page = template.render(
        manifest=described,
        config=config,
        datasets=datasets,
        labels={name: algorithm.get("style", {}).get("label", name) for name, algorithm in config["algorithm"].items()},
        rules=described["claims"],
        verdicts=verdicts,
        claims=judged.to_dict("records"),
        images=images,
        differences=list(protocol_differences([config["protocol"][name] for name in config["protocols"]])),
        heuristics=summaries.by_algorithm(table).to_dict("records"),
        defeats=summaries.search_defeats(table).to_dict("records"),
        certified=summaries.certified_shares(table, pd.read_csv(bounds), datasets).to_dict("records"),
        shares=summaries.shares_of_optimum(pd.read_csv(optimum)).to_dict("records"),
        varied=varied_claims and summaries.changed_verdicts(judged, pd.read_csv(varied_claims)),
    )
    with atomic_path(output) as scratch:
        scratch.write_text(page, encoding="utf-8")


def protocol_differences(protocols: list[dict[str, Any]]) -> Iterator[list[str]]:
    """Yield a setting's name and its value under each protocol, wherever they differ."""
    flat = [pd.json_normalize(protocol, max_level=2).to_dict("records")[0] for protocol in protocols]
    for key in flat[0]:
        values = [_in_words(settings.get(key)) for settings in flat]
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


def _embedded(path: str) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(path).read_bytes()).decode()
