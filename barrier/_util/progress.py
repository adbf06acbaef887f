"""A progress bar on standard error that appears only once a run proves long."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SILENT_SECONDS = 2.0


@contextmanager
def progress_bar(shown: bool, label: str, total: int, unit: str) -> Iterator[Callable[[int], object]]:
    """Yield a function that moves the bar on by a number of units."""
    if not shown:
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=total, unit=unit, delay=_SILENT_SECONDS, leave=False, miniters=0) as bar:
        yield bar.update
