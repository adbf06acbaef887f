"""Download a file so that it is either complete and checked, or absent."""

import logging
import sys
import time
from collections.abc import Callable
from pathlib import Path

import requests

from barrier._util.atomic import atomic_path
from barrier.datasets.core.errors import DataError
from barrier.datasets.core.network import is_transient

STALL_SECONDS = 20.0
RETRY_PAUSES = (1.0, 2.0, 4.0)

log = logging.getLogger(__name__)


def download(url: str, target: Path, mismatch: Callable[[Path], str]) -> None:
    """Save `url` as `target`, trying again after passing faults. `mismatch` says what is wrong with a copy."""
    import pooch  # slow to import, and most runs download nothing

    downloader = pooch.HTTPDownloader(progressbar=sys.stderr.isatty(), chunk_size=1 << 16, timeout=STALL_SECONDS)
    log.info("Downloading %s", url)
    for pause in (0.0, *RETRY_PAUSES):
        time.sleep(pause)
        try:
            with atomic_path(target) as scratch:
                downloader(url, str(scratch), None)
                if problem := _web_page(scratch) or mismatch(scratch):
                    raise DataError(problem)
            return
        except DataError as error:
            cause = str(error)
            break
        except requests.HTTPError as error:
            assert error.response is not None
            cause = f"the server answered HTTP {error.response.status_code}"
            if not is_transient(error.response.status_code):
                break
        except requests.TooManyRedirects:
            cause = "the server redirects without end"
            break
        except requests.RequestException as error:
            stalled = isinstance(error, requests.Timeout) or "timed out" in str(error)
            cause = (
                f"the server sent nothing for {STALL_SECONDS:g} s" if stalled else "the connection failed or was cut"
            )
    raise DataError(f"Could not download {target.name} from {url}: {cause}. Put a copy at {target} and run again.")


def _web_page(path: Path) -> str:
    with path.open("rb") as stream:
        start = stream.read(1024).lower()
    is_page = start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"<!doctype html", b"<html", b"<head"))
    return "the server sent a web page instead of the file" if is_page else ""
