"""`barrier run`: one experiment or a Hydra sweep, collected into one table."""

import math
import os
import sys
import threading
import uuid
from contextlib import AbstractContextManager
from datetime import datetime
from pathlib import Path
from unittest import mock

import hydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.utils import setup_globals
from hydra.errors import HydraException
from omegaconf import OmegaConf
from tqdm import tqdm

from barrier.cli.background import alongside
from barrier.experiments.config.compose import CONFIGS
from barrier.experiments.environment import child_environment
from barrier.experiments.steps.sweep import ERROR_FILE, JOB_TABLE, collect_sweep, finished_jobs, run_job

FOLDER_KEYS = ("hydra.sweep.dir=", "hydra.run.dir=")
PRINTED_ROWS = 60


def main(argv: list[str]) -> int:
    folder = _folder(argv)
    argv = [argument for argument in argv if not argument.startswith(FOLDER_KEYS)]
    # Hydra wants its overrides in one unbroken run.
    argv.sort(key=lambda argument: argument not in ("-m", "--multirun"))
    job = hydra.main(config_path=f"pkg://{CONFIGS}", config_name="run", version_base="1.3")(run_job)
    try:
        with (
            mock.patch.object(sys, "argv", ["barrier run", *argv]),
            mock.patch.dict(os.environ, child_environment(), BARRIER_SWEEP_DIR=str(folder)),
            _progress(folder, _job_count(argv)),
        ):
            job()
    finally:
        # Also after an interrupt, for what has finished.
        _report(folder)
    errors = dict.fromkeys(path.read_text(encoding="utf-8") for path in finished_jobs(folder, ERROR_FILE))
    for error in errors:
        print(f"error: {error}", file=sys.stderr)
    return 1 if errors else 0


def _folder(argv: list[str]) -> Path:
    """Return a folder that no other sweep uses."""
    named = [argument.partition("=")[2] for argument in argv if argument.startswith(FOLDER_KEYS)]
    if not named:
        return Path("multirun", f"{datetime.now():%Y-%m-%d_%H-%M-%S}-{uuid.uuid4().hex[:6]}").resolve()
    setup_globals()
    folder = Path(OmegaConf.create({"folder": named[-1].strip("'\"")}).folder).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    if (folder / JOB_TABLE).exists() or (folder / "0").exists():
        raise ValueError(f"{folder} already holds a sweep; name another folder")
    # Claims the folder: of two sweeps that start together, one fails here.
    (folder / "0").mkdir()
    return folder


def _job_count(argv: list[str]) -> int | None:
    """Count a sweep's jobs, or return None where only Hydra can tell."""
    try:
        overrides = OverridesParser.create().parse_overrides([argument for argument in argv if "=" in argument])
        return math.prod(len(list(o.sweep_string_iterator())) for o in overrides if o.is_sweep_override())
    except HydraException:
        return None


def _progress(folder: Path, total: int | None) -> AbstractContextManager[None]:
    """Count finished jobs by their files, which works wherever a launcher runs them."""

    def watch(done: threading.Event) -> None:
        bar, last = None, False
        while not last:
            last = done.wait(0.2)
            if finished := len(finished_jobs(folder, JOB_TABLE)) + len(finished_jobs(folder, ERROR_FILE)):
                bar = tqdm(total=total, unit="job", desc="Sweep") if bar is None else bar
                bar.update(finished - bar.n)
        if bar is not None:
            bar.close()

    return alongside(watch)


def _report(folder: Path) -> None:
    table = collect_sweep(folder)
    if table is None:
        return
    varying = [c for c in ("protocol", "experiment", "decay", "alpha", "seed") if table[c].nunique() > 1]
    shown = [*varying, "budget", "size_limit", "per_group", "algorithm", "value", "oracle_calls", "size", "seconds"]
    print(table[shown].dropna(axis=1, how="all").to_string(index=False, max_rows=PRINTED_ROWS, na_rep=""))
    print(f"{len(table)} runs in {folder / JOB_TABLE}")
