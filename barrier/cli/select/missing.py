"""What happens to rows that lack a value."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from barrier.cli.select.columns import CATEGORIES, NUMBERS, PERCENTAGES, Column
from barrier.tables import Table
from barrier.tables.cells import stripped
from barrier.tables.errors import listed, quoted

log = logging.getLogger(__name__)


def rows_to_keep(table: Table, fillable: Sequence[Column], costs: Sequence[Column], policy: str) -> np.ndarray:
    """The rows that stay under `--missing`. A cost is never guessed, since the guess could break the budget."""
    kept = np.ones(len(table), bool)
    lacking = []
    for column in [*fillable, *costs] if policy != "fill" else costs:
        gaps = np.isnan(column.values).any(axis=1)
        if gaps.any() and policy == "error":
            raise _error(table, column, gaps, is_cost=any(column is cost for cost in costs))
        kept &= ~gaps
        lacking += [column.name] if gaps.any() else []
    if not kept.any():
        raise ValueError(f"{table.source}: every row lacks a value in {listed(lacking)}, so --missing leaves none.")
    if lacking:
        rows = table.frame.index[~kept].tolist()
        count = "1 row was left out" if len(rows) == 1 else f"{len(rows):,} rows were left out"
        reason = "; such a value is never guessed" if policy == "fill" else ""
        where = listed(rows)
        log.warning("%s: %s for a missing value in %s: row %s%s.", table.source, count, listed(lacking), where, reason)
    return kept


def filled(table: Table, columns: Sequence[Column], kept: np.ndarray, *, with_zero: bool = False) -> list[Column]:
    """The kept rows of the columns. A gap takes the column's median, or its mean where that is no plain number."""
    result, count, names = [], 0, list[str]()
    for column in columns:
        values = column.values if kept.all() else column.values[kept]
        gaps = np.isnan(values)
        if gaps.any():
            if gaps.all(axis=0).any():
                raise ValueError(f"{table.source}: column {column.name!r} has no value from which to fill the others.")
            how = "0" if with_zero else "the median" if column.kind in (NUMBERS, PERCENTAGES) else "the mean"
            usual = 0.0 if with_zero else (np.nanmedian if how == "the median" else np.nanmean)(values, axis=0)
            values, rows = np.where(gaps, usual, values), int(gaps.any(axis=1).sum())
            count, names = count + rows, [*names, f"{quoted(column.name)} with {how}"]
            column = replace(column, reading=f"{column.reading}; {rows:,} missing, filled with {how}")
        result.append(replace(column, values=values))
    if count:
        cells = "1 missing value was" if count == 1 else f"{count:,} missing values were"
        log.warning("%s: %s filled: %s%s.", table.source, cells, ", ".join(names[:6]), ", …" * (len(names) > 6))
    return result


def _error(table: Table, column: Column, gaps: np.ndarray, *, is_cost: bool) -> Exception:
    row = int(gaps.argmax())
    cell = stripped(table.column(column.name).iloc[[row]]).iloc[0]
    problem = "the value is missing" + (f", as the cell says {quoted(cell)}" if cell else "")
    others = f" ({gaps.sum():,} such rows in all)" if gaps.sum() > 1 else ""
    remedy = "--missing skip leaves such rows out" + ("" if is_cost else ", and --missing fill puts in a usual value")
    remedy += ". --na '' makes the word a category" if cell and column.kind == CATEGORIES else ""
    return table.error(row, column.name, f"{problem}{others}. {remedy}")
