"""JSON Lines, and the JSON documents that are saved in their place."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

import pandas as pd

from barrier.tables import limits
from barrier.tables.decoding import decoded
from barrier.tables.errors import TableError, quoted
from barrier.tables.json_shapes import find_records
from barrier.tables.table import Table

_BLOCK_CHARACTERS = 2**22
_BETWEEN_VALUES = re.compile(r"(?:[\s,]+|(?://|#|```).*)*+")


def read_json(path: Path, encoding: str, wanted: Sequence[str], header: bool | None) -> Table:
    """A row for each object and a column for each key. Rows are numbered by line, or within a document by place."""
    _check_size(path, encoding)
    values = _values(path, encoding)
    first = list(islice(values, 2))
    if len(first) != 1:
        return Table(_as_frame(path, chain(first, values)), str(path))
    try:
        found = find_records(first[0][1], wanted, header, path)
    except RecursionError:
        raise TableError(f"{path}: the JSON is nested too deeply.") from None
    frame = _as_frame(path, enumerate(found.records, 1))
    row_names = pd.DataFrame({"index": found.names}, range(1, len(found.names) + 1), dtype=object)
    return Table(frame, str(path), row_names=row_names if found.names else None)


def _as_frame(path: Path, numbered: Iterator[tuple[int, object]]) -> pd.DataFrame:
    records: dict[int, dict[str, object]] = {}
    keys: dict[str, None] = {}
    for row, record in numbered:
        if not isinstance(record, dict):
            raise TableError(f'{path}, row {row}: {quoted(record)} is not a JSON object such as {{"name": "a"}}.')
        if record:
            records[row] = record
            keys.update(dict.fromkeys(record))
            limits.check_shape(path, len(records), len(keys))
    if not records:
        raise TableError(f"{path} is empty.")
    rows = list(records)
    return pd.DataFrame({key: pd.Series([r.get(key) for r in records.values()], rows, object) for key in keys})


def _check_size(path: Path, encoding: str) -> None:
    """Counting lines is far quicker than parsing them, so too large a file is refused first."""
    size = rows = 0
    with decoded(path, encoding) as stream:
        while lines := stream.readlines(_BLOCK_CHARACTERS):
            size += sum(map(len, lines))
            rows += sum(line.startswith('{"') for line in lines)
            limits.check_bytes(path, size, limits.MAX_BYTES_CELL_BY_CELL)
            limits.check_shape(path, rows, 1)


def _values(path: Path, encoding: str) -> Iterator[tuple[int, Any]]:
    """Each value with the line on which it starts. A value may take one line or many."""
    with decoded(path, encoding) as stream:
        text = stream.read()
    decoder, line, start, end = json.JSONDecoder(), 1, 0, 0
    while (following := _BETWEEN_VALUES.match(text, end).end()) < len(text):  # type: ignore[union-attr]
        line, start = line + text.count("\n", start, following), following
        try:
            value, end = decoder.raw_decode(text, start)
            if text.find("\\ud", start, end) >= 0 or text.find("\\uD", start, end) >= 0:
                # Half a surrogate pair, as in a text cut inside an emoji, cannot be stored or written.
                value = json.loads(json.dumps(value, ensure_ascii=False).encode(errors="replace"))
        except json.JSONDecodeError as error:
            begun = f" in the value that starts on line {line}" if error.lineno != line else ""
            where = f"{path}, line {error.lineno}, character {error.colno}"
            raise TableError(f"{where}: not valid JSON ({error.msg}){begun}.") from None
        except RecursionError:
            raise TableError(f"{path}, line {line}: the JSON is nested too deeply.") from None
        except ValueError as error:
            raise TableError(f"{path}, line {line}: the JSON cannot be read ({error}).") from None
        yield line, value
