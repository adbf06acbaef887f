"""The workflow's steps from a provider to a data set's arrays."""

import textwrap
from pathlib import Path

from barrier import datasets
from barrier.experiments.config.settings import Config
from barrier.experiments.storage import read_json, save_arrays, write_json


def download(output: str, needs: Config, about: Config, fingerprint: str, data_dir: str) -> None:
    """Fetch or generate the raw files of the source that `about` describes, and record their paths and checksums."""
    store = datasets.Store.from_environment(Path(data_dir))
    files = datasets.fetch(needs, about["source"], store)
    checksums = {name: store.digest(path) for name, path in files.items()}
    paths = {name: str(path) for name, path in files.items()}
    chosen = {"dataset": needs["name"], **about, "needs": needs, "fingerprint": fingerprint}
    write_json(output, {**chosen, "paths": paths, "sha256": checksums})


def features(output: str, downloaded: str, config: Config, data_dir: str) -> None:
    store = datasets.Store.from_environment(Path(data_dir))
    source, files = raw_files(downloaded, config, store)
    save_arrays(output, datasets.extract(config, source, files, store))


def raw_files(downloaded: str, config: Config, store: datasets.Store) -> tuple[str, dict[str, Path]]:
    """Return the source and files of a download, fetched again if they have moved or `config` asks for others."""
    record = read_json(downloaded)
    files = {name: Path(path) for name, path in record["paths"].items()}
    asks_for_others = any(config.get(key) != value for key, value in record.get("needs", {}).items())
    if asks_for_others or not all(path.exists() for path in files.values()):
        files = datasets.fetch(config, record["source"], store)
    return record["source"], files


def announce(name: str, choice: datasets.Choice) -> str:
    """Say where a data set comes from and, if there is better, how to get it."""
    lines = [f"  {name}: {choice.source}. {choice.description}".rstrip()]
    for label, text in ("Stand-in", choice.stand_in), ("Better data", choice.advice):
        if text:
            lines.append(textwrap.indent(f"{label}: {text}", " " * 6))
    return "\n".join(lines)
