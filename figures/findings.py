"""Refresh the tables of docs/findings.md and the pictures in docs/images/ from a finished run.

Usage: python -m barrier.figures.findings RESULTS DOCS
"""

import argparse
import json
import re
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from barrier._util.atomic import atomic_path
from barrier.figures import summaries
from barrier.figures.summaries import percent

IMAGES = {
    "video-paper.png": "paper/fig2.png",
    "video-beyond.png": "beyond/fig2.png",
    "performance-profile.png": "beyond/performance_profile.png",
    "optimum.png": "optimum.png",
}
NEEDED = ("manifest.json", "runs.csv", "claims.csv", "bounds.csv", "optimum.csv", "sensitivity_claims.csv")
VERDICTS = ("holds", "partly", "fails", "not tested")


class Tables:
    """Each public method returns the Markdown that stands between `<!-- its_name -->` and `<!-- end -->`."""

    def __init__(self, results: Path) -> None:
        if missing := [name for name in NEEDED if not (results / name).exists()]:
            raise ValueError(f"{results} lacks {', '.join(missing)}; run `snakemake sensitivity` first")
        self._manifest = json.loads((results / "manifest.json").read_text(encoding="utf-8"))
        self._config = self._manifest["config"]
        if self._config["max_elements"] or any(i["source"] == "synthetic" for i in self._manifest["inputs"].values()):
            raise ValueError(f"{results} comes from downsampled or synthetic data, which supports no findings")
        self._runs, self._claims, self._bounds, self._optimum, self._varied = (
            pd.read_csv(results / name) for name in NEEDED[1:]
        )

    def data(self) -> str:
        rows = (
            (name, f"`{found['source']}`", found["description"], found["stand_in"] or "none")
            for name, found in self._manifest["inputs"].items()
        )
        return _table(("Data set", "Source", "What it is", "Difference from the paper's"), rows)

    def verdicts(self) -> str:
        protocols, rows = self._config["protocols"], []
        for claim, judged in self._claims.groupby("claim", sort=False):
            counts = [judged[judged.protocol == protocol].verdict.value_counts() for protocol in protocols]
            cells = (", ".join(_times(v, found[v], found.sum()) for v in VERDICTS if v in found) for found in counts)
            rows.append((claim, self._manifest["claims"][claim]["statement"], *cells))
        return _table(("", "The paper's claim", *(f"`{protocol}`" for protocol in protocols)), rows)

    def highest_value(self) -> str:
        judged = self._claims[self._claims.claim == "C1"]
        cells = (
            judged.verdict + ": " + judged.evidence.str.replace(r" times the best baseline's value.*", "", regex=True)
        )
        by_sweep = cells.groupby(judged.experiment, sort=False).agg(list)
        header = ("Sweep", *(f"`{protocol}`" for protocol in judged.protocol.unique()))
        return _table(header, ((sweep, *found) for sweep, found in by_sweep.items()))

    def large_lead(self) -> str:
        judged = self._claims[self._claims.claim == "C6"]
        return "\n".join(f"- Under `{row.protocol}`: {row.evidence}." for row in judged.itertuples())

    def sensitivity(self) -> str:
        rows = []
        stable = summaries.changed_verdicts(self._claims, self._varied)["stable"]
        for parameter, count in stable.items():
            first = self._varied[(self._varied.parameter == parameter) & (self._varied.claim == "C1")]
            holding = (first.verdict == "holds").groupby(first.setting).agg(["sum", "size"])
            settings = ", ".join(f"{setting:g}" for setting in holding.index)
            held = f"{', '.join(map(str, holding['sum']))} of {holding['size'].max()}"
            rows.append((f"`{parameter}`", settings, f"{count['sum']} of {count['size']}", held))
        return _table(("Parameter", "Settings", "Verdicts that no setting changes", "C1 holds, by setting"), rows)

    def heuristics(self) -> str:
        summary = summaries.by_algorithm(self._runs)
        header = ("Algorithm", "Mean share of the best value", "Worst", "Best or tied", "Median seconds", "Most")
        rows = (
            (
                self._label(row.algorithm),
                *(percent(row.mean_share), percent(row.worst_share), f"{row.best_at} of {row.points}"),
                *(f"{row.median_seconds:.3f}", f"{row.most_seconds:.3f}"),
            )
            for row in summary.itertuples()
        )
        defeats = summaries.search_defeats(self._runs).drop_duplicates(summaries.POINT)
        count = f"Barrier-Search is below another heuristic at {len(defeats)} of the {summary.points.max()} points."
        return f"{_table(header, rows)}\n\n{count}"

    def certificates(self) -> str:
        datasets = {name: experiment["dataset"] for name, experiment in self._config["experiment"].items()}
        header = ("Objective", "Data", "Points", "Mean certified share", "Worst", "Mean seconds a bound", "Most")
        rows = (
            (
                *(row.objective, row.dataset, row.points, percent(row.mean_share), percent(row.worst_share)),
                *(f"{row.mean_seconds:.2f}", f"{row.most_seconds:.2f}"),
            )
            for row in summaries.certified_shares(self._runs, self._bounds, datasets).itertuples()
        )
        return _table(header, rows)

    def optimum(self) -> str:
        shares = summaries.shares_of_optimum(self._optimum).to_dict("records")
        rows = ((self._label(row["algorithm"]), percent(row["mean"]), percent(row["min"])) for row in shares)
        return _table(("Algorithm", f"Mean share over {shares[0]['count']} instances", "Worst"), rows)

    def _label(self, algorithm: str) -> str:
        return self._config["algorithm"][algorithm].get("style", {}).get("label", algorithm)


def refresh(results: Path, docs: Path) -> None:
    tables, page = Tables(results), docs / "findings.md"
    text = re.sub(
        r"<!-- (\w+) -->\n.*?<!-- end -->",
        lambda block: f"<!-- {block[1]} -->\n\n{getattr(tables, block[1])()}\n\n<!-- end -->",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    for name, figure in IMAGES.items():
        with atomic_path(docs / "images" / name) as scratch:
            shutil.copyfile(results / "figures" / figure, scratch)
    with atomic_path(page) as scratch:
        scratch.write_text(text, encoding="utf-8")


def _times(verdict: str, count: int, sweeps: int) -> str:
    return verdict if sweeps == 1 else f"{verdict} ×{count}"


def _table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m barrier.figures.findings", description=__doc__.splitlines()[0])
    parser.add_argument("results", type=Path)
    parser.add_argument("docs", type=Path)
    try:
        refresh(**vars(parser.parse_args()))
    except (ValueError, OSError) as error:
        parser.exit(1, f"error: {error}\n")


if __name__ == "__main__":
    main()
