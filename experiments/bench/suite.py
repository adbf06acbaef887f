"""The default algorithm on the suite's points, in the results of two finished runs."""

from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from barrier.experiments.bench.measurement import Measurement, Skipped


def measure(options: Namespace) -> Iterator[Measurement]:
    """The ratio of times means something only if both runs were made on one quiet machine."""
    if not options.runs:
        raise Skipped("name the runs.csv of this version and of an earlier one, as in --runs NEW OLD")
    new, old = map(_default_rows, options.runs)
    if not (len(new) and new.index.equals(old.index)):
        raise Skipped("the two tables do not have Barrier-Search at the same points of the same sources")
    change = 100 * (new["value"] / old["value"] - 1).fillna(0)
    work, seconds, before = f"Barrier-Search at {len(new)} points", new["seconds"].sum(), old["seconds"].sum()
    note = f"{(change > 1e-7).sum()} higher, {(change < -1e-7).sum()} lower"
    yield Measurement("suite", f"{work}, mean value", change.mean(), "% above", 0, note=note)
    worst = " ".join(map(str, change.idxmin()))
    yield Measurement("suite", f"{work}, largest loss", max(0.0, -change.min()), "%", 0.2, note=worst)
    yield Measurement("suite", f"{work}, time", before / seconds, "× faster", 3, seconds, "the earlier run", before)


def _default_rows(path: Path) -> pd.DataFrame:
    try:
        runs = pd.read_csv(path).query("protocol == 'beyond' and algorithm == 'barrier-search'")
        return runs.set_index(["experiment", "source", "x"]).sort_index()[["value", "seconds"]]
    except (OSError, ValueError, KeyError, NameError) as error:
        raise Skipped(f"{path} is not a runs.csv: {error}") from None
