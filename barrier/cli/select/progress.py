"""What `barrier select` says on standard error while it works."""

import logging
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from tqdm import tqdm

from barrier.cli.background import alongside

_SILENT_SECONDS, _SECONDS_BETWEEN_LINES = 2.0, 10.0


def say(text: str) -> None:
    # tqdm keeps the line apart from an algorithm's progress bar.
    tqdm.write(f"barrier select: {text}", file=sys.stderr)


def stage(activity: str, shown: bool) -> AbstractContextManager[None]:
    """Name the activity once it proves long, and again while it lasts."""
    start = time.monotonic()

    def report(done: threading.Event) -> None:
        pause = _SILENT_SECONDS
        while shown and not done.wait(pause):
            say(f"{activity} ({time.monotonic() - start:.0f} s)")
            pause = _SECONDS_BETWEEN_LINES

    return alongside(report)


def _as_note(message: Warning | str, *_: object, **__: object) -> None:
    logging.getLogger(__name__).warning(
        "%s", str(message).replace('decay="auto"', "decay=auto").replace("decay=", "--decay ")
    )


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Show each warning at once, and keep it for `--json`."""
    notes: list[str] = []

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            notes.append(record.getMessage())
            say(f"note: {notes[-1]}")

    handler = Handler(logging.WARNING)
    logging.getLogger("barrier").addHandler(handler)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _as_note
            yield notes
    finally:
        logging.getLogger("barrier").removeHandler(handler)
