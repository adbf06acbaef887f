"""Find out quickly whether an address can be had, without downloading it."""

import json
import queue
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests
from filelock import FileLock
from urllib3.exceptions import ProtocolError

from barrier._util.atomic import atomic_path
from barrier.datasets.core.store import Store

HOST_SECONDS = 5.0
TOTAL_SECONDS = 12.0
# A host's failure is remembered in proportion to the wait that it caused. A long run then never waits twice, while a
# user whose connection failed at once can reconnect and try again.
MEMORY_PER_SECOND_WAITED = 360
_ATTEMPTS = 4
_STARTED = time.time()


@dataclass(frozen=True)
class Answer:
    problem: str = ""
    size: int | None = None
    host_is_down: bool = False


def is_transient(status: int) -> bool:
    """Whether an HTTP status is worth another try."""
    return status in (408, 429, 500, 502, 503, 504)


def probe(url: str, store: Store, insisted: bool = False) -> Answer:
    """Ask for the headers of `url`. All processes with this data folder share `TOTAL_SECONDS` of waiting in vain.

    A user who insists on a source may have just reconnected, so then the failures of earlier runs do not count.
    """
    if store.offline:
        return Answer("BARRIER_OFFLINE is set", host_is_down=True)
    host = urlsplit(url).netloc
    notes = store.cache / "unreachable.json"
    notes.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(notes.with_suffix(".lock")):
        failures = _recent_failures(notes)
        counted = {name: failure for name, failure in failures.items() if not insisted or failure["at"] >= _STARTED}
        allowed = min(HOST_SECONDS, TOTAL_SECONDS - sum(failure["waited"] for failure in counted.values()))
        if host in counted and counted[host]["at"] >= _STARTED:
            return Answer(counted[host]["problem"], host_is_down=True)
        if host in counted or allowed <= 0:
            return Answer(f"the network failed a moment ago; to try {host} now, delete {notes}", host_is_down=True)
        start = time.monotonic()
        answer = _ask_within(url, allowed)
        was_down = failures.pop(host, None)
        if answer.host_is_down:
            failures[host] = {"at": time.time(), "waited": time.monotonic() - start, "problem": answer.problem}
        if answer.host_is_down or was_down:
            with atomic_path(notes) as scratch:
                scratch.write_text(json.dumps(failures))
        return answer


def _recent_failures(notes: Path) -> dict[str, dict[str, Any]]:
    try:
        failures = json.loads(notes.read_text())
    except (FileNotFoundError, ValueError):
        return {}
    return {
        host: failure
        for host, failure in failures.items()
        if 0 <= time.time() - failure["at"] < MEMORY_PER_SECOND_WAITED * failure["waited"]
    }


def _ask_within(url: str, seconds: float) -> Answer:
    # Name resolution ignores socket timeouts, so only a thread that is left behind bounds the wait.
    answers: queue.Queue[Answer] = queue.Queue()
    threading.Thread(target=lambda: answers.put(_ask(url, seconds)), daemon=True).start()
    try:
        return answers.get(timeout=seconds)
    except queue.Empty:
        return Answer(f"{urlsplit(url).netloc} cannot be reached", host_is_down=True)


def _ask(url: str, seconds: float) -> Answer:
    for attempt in range(_ATTEMPTS):
        time.sleep(0.2 * attempt)
        try:
            response = requests.head(
                url, timeout=seconds, allow_redirects=True, headers={"Accept-Encoding": "identity"}
            )
        except OSError as error:
            if _was_cut(error) and attempt + 1 < _ATTEMPTS:
                continue
            return Answer(f"{urlsplit(url).netloc} cannot be reached", host_is_down=True)
        if not is_transient(response.status_code):
            break
    if response.ok:
        length = response.headers.get("Content-Length", "")
        return Answer(size=int(length) if length.isdigit() else None)
    if response.status_code in (405, 501):  # the server is there but does not serve bare headers
        return Answer()
    return Answer(f"the server answers HTTP {response.status_code}", host_is_down=is_transient(response.status_code))


def _was_cut(error: OSError) -> bool:
    """Whether the server was reached and then hung up."""
    return any(isinstance(cause, ProtocolError) for cause in error.args)
