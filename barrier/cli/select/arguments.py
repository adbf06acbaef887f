"""The flags of `barrier select`."""

import argparse
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from barrier.engine.registry import algorithm_names, find_algorithm
from barrier.objectives.names import KERNEL_OBJECTIVES, objective_name

_EPILOG = """\
examples:
  barrier select places.csv --objective facility-location --features 'attr_*' \\
      --size 30 --group city:10 --budget price:500 --budget km:100 \\
      --id name --out chosen.csv
  barrier select films.xlsx --tags keywords --size 20 --group genre:5,Horror=1
  barrier select posts.jsonl --text body --budget minutes:30 --json

size limits:
  1,000,000 rows, 100,000,000 cells and 1 GiB (xlsx and JSON: 256 MiB).
  Facility location on more than 15,000 rows needs --clients.

exit codes:
  0 done, 1 a fault in the table or the output, 2 a fault in the flags,
  130 interrupted (once the search is under way, the best rows are still given)
"""
_LIMIT = r"\s*(?:(\d+)|(.+?)=\s*(\d+))\s*(?:,|$)"


@dataclass(frozen=True)
class Budget:
    column: str
    amount: float


@dataclass(frozen=True)
class Quota:
    """The most rows with `label` in `column`; with no label, the most with any one label not named otherwise."""

    column: str
    label: str | None
    limit: int


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    parser = _parser()
    options = parser.parse_args(argv)
    if not (options.features or options.tags or options.text):
        parser.error("name what to choose by: --features COLUMN..., --tags COLUMN or --text COLUMN")
    if options.size is None and not options.group and not options.budget:
        parser.error("give at least one limit: --size, --group or --budget")

    implied = "coverage" if options.tags else "sqrt-features" if options.text else "facility-location"
    options.objective = options.objective or implied
    if not options.features and options.objective != implied:
        flag = "--tags" if options.tags else "--text"
        parser.error(f"{flag} goes with --objective {implied}, not {options.objective}")
    options.columns = options.features or [options.tags or options.text]

    if (options.decay or options.standardize) and options.objective not in KERNEL_OBJECTIVES:
        parser.error(f"--decay and --standardize go with --objective {' or '.join(KERNEL_OBJECTIVES)}")
    if options.clients and options.objective != "facility-location":
        parser.error("--clients goes with --objective facility-location")
    if options.time_limit and not find_algorithm(options.algorithm).anytime:
        parser.error(f"--time-limit does not go with --algorithm {options.algorithm}, which always runs to its end")
    return options


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="barrier select",
        usage="%(prog)s TABLE (--features COLUMN... | --tags COLUMN | --text COLUMN)\n"
        "         [--size N] [--group COLUMN:LIMIT] [--budget COLUMN:AMOUNT] [options]",
        description="Choose the best rows of a table under a size limit, quotas and budgets.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("table", type=Path, metavar="TABLE", help="a CSV, TSV, JSON Lines, Parquet or xlsx file")
    _add_objective(parser.add_argument_group("what makes a set of rows good"))
    _add_limits(parser.add_argument_group("limits (give at least one)").add_argument)
    _add_output(parser.add_argument_group("output").add_argument)
    _add_search(parser.add_argument_group("search").add_argument)
    _add_reading(parser.add_argument_group("reading (each is found from the file unless given)").add_argument)
    return parser


def _add_objective(group: argparse._ArgumentGroup) -> None:
    add, add_source = group.add_argument, group.add_mutually_exclusive_group().add_argument
    add(
        "--objective",
        type=_objective,
        metavar="NAME",
        help="facility-location (representative rows; the default with --features), log-det (diverse rows), "
        "coverage (the most distinct tags) or sqrt-features (many words, each worth less when repeated)",
    )
    add_source(
        "--features",
        nargs="+",
        action="extend",
        metavar="COLUMN",
        help="columns of numbers, of yes and no, or of vectors; names or quoted patterns such as 'attr_*'",
    )
    add_source("--tags", metavar="COLUMN", help="a column of tags, such as jazz|live, for coverage")
    add_source("--text", metavar="COLUMN", help="a column of text, for sqrt-features")
    add("--standardize", action="store_true", help="scale each feature to variance 1, for columns in different units")
    add("--decay", type=_positive, metavar="X", help="similarity is exp(-X * distance) (default: 1 / median distance)")
    add("--clients", type=_at_least(1), metavar="N", help="represent a seeded sample of N rows, for large tables")


def _add_limits(add: Callable[..., object]) -> None:
    add("--size", type=_at_least(0), metavar="N", help="choose at most N rows")
    add(
        "--group",
        type=_quotas,
        action="extend",
        default=[],
        metavar="COLUMN:LIMIT",
        help="at most LIMIT rows with each label of COLUMN; city:10,Paris=3 gives one label its own limit, and "
        "city:Paris=3 limits only that one; a cell may hold several labels; may be repeated",
    )
    add(
        "--budget",
        type=_budget,
        action="append",
        default=[],
        metavar="COLUMN:AMOUNT",
        help="COLUMN sums to at most AMOUNT over the chosen rows; may be repeated",
    )


def _add_output(add: Callable[..., object]) -> None:
    add("--id", metavar="COLUMN", help="name the chosen rows by this column")
    add("--out", type=Path, metavar="FILE", help="write the chosen rows to a .csv, .tsv, .jsonl, .parquet or .xlsx")
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--quiet", action="store_true", help="show no progress")


def _add_search(add: Callable[..., object]) -> None:
    algorithms = algorithm_names()
    add(
        "--algorithm",
        choices=algorithms,
        default="barrier-search",
        metavar="NAME",
        help=f"{', '.join(algorithms)} (default: %(default)s)",
    )
    add("--effort", type=_positive, default=1.0, metavar="X", help="search X times as long (default: 1)")
    add("--time-limit", type=_positive, metavar="SECONDS", help="end the search then, with the best rows so far")
    add("--seed", type=_at_least(0), default=0, metavar="N", help="the same seed gives the same rows (default: 0)")
    add("--no-certify", action="store_true", help="skip the upper bound on the optimum")


def _add_reading(add: Callable[..., object]) -> None:
    add("--encoding", metavar="NAME", help="such as utf-8, cp1252 or cp1251")
    add("--separator", type=_separator, metavar="CHAR", help="between cells, such as ';' or tab")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--label-separator", type=_separator, metavar="TEXT", help="between tags or labels in a cell; space or none")


def _objective(text: str) -> str:
    try:
        return objective_name(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _at_least(lowest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not re.fullmatch(r"\d{1,18}", text.strip()) or int(text) < lowest:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least {lowest}")
        return int(text)

    return parse


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _positive(text: str) -> float:
    if not 0 < _number(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0, such as 0.5")
    return float(text)


def _separator(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "\\n": "\n", "space": " ", "none": ""}.get(text.lower(), text)


def _budget(text: str) -> Budget:
    column, _, amount = text.rpartition(":")
    if not column.strip() or not 0 <= _number(amount) < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN:AMOUNT with an amount of 0 or more, as in km:1250.5")
    return Budget(column, float(amount))


def _quotas(text: str) -> list[Quota]:
    # Both the column's name and a label may hold a colon, so each one is tried as the divide.
    for colon in re.finditer(":", text):
        column, limits = text[: colon.start()], text[colon.end() :]
        parts = list(re.finditer(_LIMIT, limits))
        if column.strip() and parts and "".join(part[0] for part in parts) == limits:
            return [Quota(column, part[2], int(part[1] or part[3])) for part in parts]
    raise argparse.ArgumentTypeError(
        f"{text!r} is not COLUMN:LIMIT with whole numbers, as in city:10 or city:10,Rome=3"
    )
