"""The workflow's steps from a provider to a data set's arrays."""

from pathlib import Path

from barrier import datasets
from barrier.experiments.config.settings import Config
from barrier.experiments.storage import read_json, save_arrays, write_json


def download(output: str, needs: Config, source: str, data_dir: str) -> None:
    """Fetch or generate the raw files, and record where they are and their checksums."""
    store = datasets.Store.from_environment(Path(data_dir))
    files = datasets.fetch(needs, source, store)
    checksums = {name: store.digest(path) for name, path in files.items()}
    paths = {name: str(path) for name, path in files.items()}
    write_json(output, {"dataset": needs["name"], "source": source, "paths": paths, "sha256": checksums})


def features(output: str, downloaded: str, config: Config, data_dir: str) -> None:
    store = datasets.Store.from_environment(Path(data_dir))
    source, files = raw_files(downloaded, config, store)
    save_arrays(output, datasets.extract(config, source, files, store))


def raw_files(downloaded: str, config: Config, store: datasets.Store) -> tuple[str, dict[str, Path]]:
    """Return the source and files of a download, fetched again if they have moved since."""
    record = read_json(downloaded)
    files = {name: Path(path) for name, path in record["paths"].items()}
    if not all(path.exists() for path in files.values()):
        files = datasets.fetch(config, record["source"], store)
    return record["source"], files
