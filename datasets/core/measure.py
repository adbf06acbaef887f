"""The time and peak memory of an extraction, for the benchmarks."""

import time
from pathlib import Path

from barrier._util.peak_memory import in_new_process
from barrier.datasets.core.pipeline import extract
from barrier.datasets.core.settings import default_config
from barrier.datasets.core.source import Files
from barrier.datasets.core.store import Store


def measure_extraction(name: str, files: Files, data_dir: Path) -> tuple[int, float, float]:
    """The elements, processor seconds and peak GiB of a new process that reads `files` as the original source."""
    (elements, seconds), gib = in_new_process(_extract, name, files, data_dir)
    return elements, seconds, gib


def _extract(name: str, files: Files, data_dir: Path) -> tuple[int, float]:
    arrays = extract(default_config(name), "original", files, Store(data_dir, offline=True))
    return len(arrays["features"]), time.process_time()
