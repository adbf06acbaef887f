"""Other people's instances: p-median, several knapsacks, set covering and maximum-entropy sampling."""

from pathlib import PurePath

import numpy as np

from barrier.datasets.benchmarks.published import CASES, SHA256, Case
from barrier.datasets.benchmarks.readers import READERS, numbers_sha256
from barrier.datasets.core import settings
from barrier.datasets.core.checksums import Checksum, sha256
from barrier.datasets.core.columns import label, refuse
from barrier.datasets.core.errors import as_data_error
from barrier.datasets.core.inputs import File
from barrier.datasets.core.settings import Config
from barrier.datasets.core.source import Arrays, Files, Source
from barrier.datasets.core.store import Store

__all__ = ["Case", "cases", "original"]

OR_LIBRARY = "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files/"
ENTROPY = (
    "https://raw.githubusercontent.com/zhongzhuchen/"
    "On-computing-with-some-convex-relaxations-for-the-maximum-entropy-sampling-problem/HEAD/data/"
)


def original(config: Config, store: Store) -> Source:
    family, name = settings.one_of(config, "family", list(READERS)), str(config.get("file"))
    if PurePath(name).name != name:
        raise settings.invalid(config, "file", "the name of a file in the folder benchmarks/")
    address, digest = (ENTROPY, sha256) if family == "entropy" else (OR_LIBRARY, numbers_sha256)
    file = File(f"benchmarks/{name}", address + name, Checksum(SHA256[name], digest) if name in SHA256 else None)
    return Source(f"the public instance {name}", {"instance": file}, _read)


@as_data_error()
def cases(store: Store) -> list[Case]:
    """The cases in ``benchmarks/best.csv`` if there is such a table, or else the usual ones."""
    if (path := store.find("benchmarks/best.csv")) is None:
        return list(CASES)
    from barrier.tables import read_table

    table = read_table(path, required=("family", "file", "best_known"), optional=("case", "published_bound"))
    families = np.array([label(family) for family in table.text("family")])
    refuse(table, "family", ~np.isin(families, list(READERS)), f"one of {', '.join(READERS)}")
    numbers, bounds = (
        table.numbers(column, missing=np.nan) if column in table else np.full(len(table), np.nan)
        for column in ("case", "published_bound")
    )
    needs_number = np.isin(families, ("knapsacks", "entropy"))
    refuse(table, "family", needs_number & ~((numbers >= 0) & (numbers % 1 == 0)), "given a whole number as its case")
    rows = zip(families, table.text("file"), numbers, table.numbers("best_known"), bounds, strict=True)
    return [
        Case(str(family), file.strip(), None if np.isnan(n) else int(n), best, None if np.isnan(bound) else bound)
        for family, file, n, best, bound in rows
    ]


def _read(config: Config, files: Files, store: Store) -> Arrays:
    number = settings.whole_number(config, "case", minimum=0) if config["family"] == "knapsacks" else 0
    return READERS[config["family"]](files["instance"], number)
