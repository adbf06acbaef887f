"""Refresh the tables of docs/findings.md and the pictures in docs/images/ from a finished run.

Usage: python -m barrier.figures.findings RESULTS DOCS
"""

import argparse
import re
import shutil
from collections.abc import Callable
from pathlib import Path

from barrier._util.atomic import atomic_path
from barrier.figures import summaries, tables
from barrier.figures.headlines import summary
from barrier.figures.results import Results
from barrier.figures.tables import Table

IMAGES = {
    "video-paper.png": "paper/fig2.png",
    "released.png": "released/finding.png",
    "ladder.png": "sensitivity/ladder.png",
    "video-beyond.png": "beyond/fig2.png",
    "performance-profile.png": "beyond/performance_profile.png",
    "optimum.png": "optimum.png",
}
ABSENT = "The run behind this page did not include this part."


def headlines(results: Results) -> str:
    lines = (f"- **{topic}:** {sentence}" for topic, sentence in summary(results))
    return re.sub("[“”]", "`", "\n".join(lines))


def verdicts(results: Results) -> Table:
    rows = []
    for claim, judged in results.claims.groupby("claim", sort=False):
        counts = (summaries.counted_verdicts(judged[judged.protocol == name].verdict) for name in results.protocols)
        cells = (", ".join(map("".join, found)) for found in counts)
        rows.append((claim, results.manifest["claims"][claim]["statement"], *cells))
    return Table(("", "The paper's claim", *(f"`{protocol}`" for protocol in results.protocols)), rows)


def highest_value(results: Results) -> Table:
    judged = results.claims.query("claim == 'C1' and protocol != 'released'")
    cells = judged.verdict + ": " + judged.evidence.str.replace(r" times the best baseline's value.*", "", regex=True)
    rows = [(sweep, *found) for sweep, found in cells.groupby(judged.experiment, sort=False)]
    return Table(("Sweep", *(f"`{protocol}`" for protocol in judged.protocol.unique())), rows)


def search_defeats(results: Results) -> str:
    defeats = summaries.search_defeats(results.runs).drop_duplicates(summaries.POINT)
    points = summaries.by_algorithm(results.runs).points.max()
    return f"Barrier-Search is below another heuristic at {len(defeats)} of the {points} points."


def capped(results: Results) -> str | None:
    matches = summaries.capped_matches(results.runs, results.config["beyond"]["protocol"])
    if matches.empty:
        return None
    missed = ", ".join(f"{sweep} at {x:g}" for sweep, x in matches.index[~matches])
    count = f"It matches or beats the best of the paper's four methods at {matches.sum()} of the {len(matches)} points."
    return count + (f" It falls short on {missed}." if missed else "")


# What stands between `<!-- name -->` and `<!-- end -->` on the page.
BLOCKS: dict[str, Callable[[Results], Table | str | None]] = {
    "headlines": headlines,
    "verdicts": verdicts,
    "highest_value": highest_value,
    "large_lead": tables.possible_leads,
    "released": tables.released,
    "ladder": tables.ladder,
    "data": tables.data,
    "sensitivity": tables.sensitivity,
    "heuristics": tables.heuristics,
    "search_defeats": search_defeats,
    "capped": capped,
    "certificates": tables.certificates,
    "optimum": tables.optimum,
}


def refresh(results: Path, docs: Path) -> None:
    run, page = Results.in_folder(results), docs / "findings.md"
    if run.config["max_elements"] or run.synthetic:
        raise ValueError(f"{results} comes from downsampled or synthetic data, which supports no findings")
    if run.sensitivity_claims is None:
        raise ValueError(f"{results} lacks sensitivity_claims.csv; run `snakemake sensitivity` first")
    text = re.sub(
        r"<!-- (\w+) -->\n.*?<!-- end -->",
        lambda block: f"<!-- {block[1]} -->\n\n{_markdown(block[1], run)}\n\n<!-- end -->",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    for name, figure in IMAGES.items():
        if (drawn := results / "figures" / figure).exists():
            with atomic_path(docs / "images" / name) as scratch:
                shutil.copyfile(drawn, scratch)
        else:
            print(f"{drawn} is missing, so images/{name} stays as it is")
    with atomic_path(page) as scratch:
        scratch.write_text(text, encoding="utf-8")


def _markdown(name: str, results: Results) -> str:
    if name not in BLOCKS:
        raise ValueError(f"findings.md asks for the block {name!r}; there are {', '.join(BLOCKS)}")
    content = BLOCKS[name](results)
    if not isinstance(content, Table):
        return content or ABSENT
    lines = [content.header, ["---"] * len(content.header), *content.rows]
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
