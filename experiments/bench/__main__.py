"""Measure speed and memory side by side, check that the answers agree, and write a table and a plot."""

import argparse
import os
import platform
import sys
from dataclasses import asdict
from importlib import import_module
from pathlib import Path

from barrier._util.atomic import atomic_path
from barrier.experiments.bench.measurement import Measurement, Skipped

SECTIONS = ("peers", "callables", "scaling", "pairs", "memory", "startup")


def main(arguments: list[str] | None = None) -> int:
    """Fails if answers differ. A missed target is reported but is no failure, since it depends on the machine."""
    parser = argparse.ArgumentParser(prog="python -m barrier.experiments.bench", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS, help="the sections to run")
    parser.add_argument("--out", type=Path, default=Path("results/bench"), help="where bench.csv and bench.png go")
    options = parser.parse_args(arguments)

    measurements: list[Measurement] = []
    for section in options.only:
        try:
            for row in import_module(f"barrier.experiments.bench.{section}").measure():
                measurements.append(row)
                print(
                    f"{section:10} {row.work:55} {row.figure:8.2f} {row.unit:11} {row.verdict:7} {row.note}", flush=True
                )
        except Skipped as reason:
            print(f"{section:10} skipped: {reason}", flush=True)
    if measurements:
        _write(measurements, options.out)
    return 0 if all(row.agrees for row in measurements) else 1


def _write(measurements: list[Measurement], folder: Path) -> None:
    import pandas as pd

    from barrier.experiments.bench.plot import draw

    machine = f"{_processor()}, {os.cpu_count()} cores, Python {platform.python_version()}"
    table = pd.DataFrame({**asdict(row), "verdict": row.verdict, "machine": machine} for row in measurements)
    with atomic_path(folder / "bench.csv") as partial:
        table.astype({"oracle_calls": "Int64", "evaluations": "Int64"}).to_csv(
            partial, index=False, float_format="%.4g"
        )
    draw(measurements, machine, folder / "bench.png")
    print(f"Wrote bench.csv and bench.png to {folder} ({machine})")


def _processor() -> str:
    description = Path("/proc/cpuinfo")
    lines = description.read_text().splitlines() if description.exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), platform.machine())


if __name__ == "__main__":
    sys.exit(main())
