"""What a run shows: one progress bar, the log of a job that fails, and the outcome."""

import logging
import sys
import time
from pathlib import Path
from typing import NoReturn

from tqdm import tqdm

from barrier.experiments.workflow.workers import StepFailed

PLANNING_EVENTS = ("workflow_started", "run_info", "resources_info")


class Console(logging.Filter):
    """Turns Snakemake's messages on the terminal into a progress bar. Its own log file still gets all of them."""

    def __init__(self) -> None:
        super().__init__()
        self._total: int | None = None
        self._bar: tqdm | None = None
        self._running: dict[int, str] = {}

    def attach(self, logger: logging.Logger) -> None:
        for handler in logger.handlers:
            if isinstance(handler, logging.StreamHandler) and not isinstance(handler, logging.FileHandler):
                handler.addFilter(self)

    def start(self) -> None:
        """Show the bar, unless `--quiet`, `--verbose` or a logger plugin has kept the jobs' count from this filter."""
        self._began = time.time()
        if self._total is not None:
            # A file keeps every state of the bar, so it gets few.
            pause = 0.1 if sys.stderr.isatty() else 10
            layout = "{percentage:3.0f}%|{bar:25}| {n_fmt}/{total_fmt} jobs, {elapsed}{postfix}"
            self._bar = tqdm(total=self._total, bar_format=layout, mininterval=pause, miniters=0, dynamic_ncols=True)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.set_postfix_str("", refresh=False)
            self._bar.close()

    def show_outcome(self, results: Path) -> None:
        report = results / "report.html"
        if report.exists() and report.stat().st_mtime >= self._began:
            from barrier.figures.headlines import headlines

            say("\n".join(["", *headlines(results), "", f"The report is {report.resolve()}"]))
        else:
            say(f"The results are in {results.resolve()}")

    def filter(self, record: logging.LogRecord) -> bool:
        fields = vars(record)
        event = fields.get("event")
        if event == "run_info":
            self._total = fields.get("stats", {}).get("total")
        if self._bar is None:
            return event not in PLANNING_EVENTS
        if event == "job_info":
            names = [value for key, value in fields["wildcards"].items() if key != "root"]
            self._running[fields["jobid"]] = " ".join([fields["rule_name"], *names])
        if event in ("job_info", "job_finished"):
            self._running.pop(fields.get("job_id", -1), None)
            self._bar.set_postfix_str(", ".join(list(self._running.values())[:2]), refresh=sys.stderr.isatty())
            self._bar.update(event == "job_finished")
        # A failed step is reported once, by the message that shows its log.
        if record.levelno < logging.WARNING or StepFailed.__name__ in str(record.msg):
            return False
        self._bar.clear()
        return True


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def stop(message: str) -> NoReturn:
    # Any other exception would reach the user inside a traceback of the rule's input function.
    say(f"error: {message}")
    raise SystemExit(1)
