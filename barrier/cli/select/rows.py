"""Find the rows that `--include` and `--start` name."""

import json
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from barrier.cli.select.labels import label_key
from barrier.tables import Table, open_text, read_table
from barrier.tables.errors import quoted

_LONGEST_SUMMARY = 2**28


def named_rows(table: Table, kept: np.ndarray, id_column: str | None, texts: Sequence[str], flag: str) -> list[int]:
    """Positions among the `kept` rows. A text is one name, a list of them, or the file of an earlier answer."""
    if not texts:
        return []
    cells = table.text(id_column) if id_column else list(map(str, table.frame.index))
    exact, loose = _rows_by_name(cells), _rows_by_name(list(map(label_key, cells)))
    where = f"column {table.name_of(id_column)!r}" if id_column else ""

    def find(name: str) -> list[int]:
        # --out puts an apostrophe before a name that a spreadsheet would take for a formula.
        return exact.get(name.strip()) or loose.get(label_key(name)) or exact.get(name.removeprefix("'"), [])

    found = []
    for text in texts:
        is_file = not find(text) and os.path.isfile(text)
        for name in _earlier_answer(Path(text), id_column) if is_file else _split(text, find):
            rows = find(name)
            if not rows and id_column:
                raise ValueError(f"{flag}: {table.source} has no row with {quoted(name)} in {where}.")
            if not rows:
                span = f"its rows are numbered {cells[0]} to {cells[-1]}"
                raise ValueError(
                    f"{flag}: {table.source} has no row {quoted(name)}; {span}. For names, give --id COLUMN."
                )
            if len(rows) > 1:
                first, second = table.frame.index[rows[:2]]
                raise ValueError(f"{flag}: {quoted(name)} stands in {where} of rows {first} and {second}. Rename one.")
            if not kept[rows[0]]:
                raise ValueError(f"{flag}: {quoted(name)} lacks a value, so --missing has left it out.")
            found += rows
    return (np.cumsum(kept) - 1)[list(dict.fromkeys(found))].tolist()


def _rows_by_name(names: Sequence[str]) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows.setdefault(name, []).append(row)
    return rows


def _split(text: str, find: Callable[[str], list[int]]) -> list[str]:
    """At commas, but for those within a name such as "Portland, OR"."""
    parts, names = text.split(","), list[str]()
    while parts:
        count = next((count for count in range(min(len(parts), 8), 1, -1) if find(",".join(parts[:count]))), 1)
        names, parts = [*names, ",".join(parts[:count])], parts[count:]
    return [name for name in names if name.strip()]


def _earlier_answer(path: Path, id_column: str | None) -> list[str]:
    summary = None
    with suppress(ValueError, RecursionError), open_text(path) as stream:
        summary = json.loads(stream.read(_LONGEST_SUMMARY))
    if isinstance(summary, dict) and "format_version" in summary:
        if not isinstance(names := summary.get("ids" if id_column else "rows"), list):
            raise ValueError(f"{path} names no rows by --id. Leave out --id to take its row numbers.")
        return list(map(str, names))
    if not id_column:
        raise ValueError(f"To find the rows of {path} in the table, give --id COLUMN.")
    return read_table(path, required=[id_column], all_rows=True).text(id_column)
