"""Rows that are no data: totals, averages and headers that come again."""

import logging
import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from barrier.tables.cells import holds_text, stripped
from barrier.tables.errors import TableError, quoted
from barrier.tables.names import folded
from barrier.tables.table import Table

log = logging.getLogger(__name__)

# Nothing but a summary has such a name.
_PLAINLY = (
    r"(sub|grand|overall)[ -]?totals?|sous-total|total général|zwischensumme|gesamt(summe|ergebnis)|subtot(ale|aal)"
)
_SUM = rf"{_PLAINLY}|total[set]?|totaal|sum|summ[ea]|somme|suma|(ins)?gesamt|ergebnis|razem|итого|合计|合計"
_MEAN = r"average|avg|mean|mittelwert|durchschnitt|moyenne|promedio|gemiddelde"
_STATISTICS: dict[str, Callable[[np.ndarray], float]] = {
    _SUM: np.sum,
    _MEAN: np.mean,
    "median": np.median,
    "min(imum)?": np.min,
    "max(imum)?": np.max,
    "count": np.size,
    r"st(an)?d(ard)?\.? ?(dev(iation)?)?|stdev": lambda values: np.std(values, ddof=min(1, len(values) - 1)),
}
_ANY_WORD = rf"(?i)(?:^|[ (-])(?:{re.sub(r'[(]', '(?:', '|'.join(_STATISTICS))})(?:$|[ :.)])"
_MOST_COLUMNS, _MOST_LABELLED_ROWS, _LONGEST_LABEL = 30, 2000, 60


def repeated_headers(table: Table) -> np.ndarray:
    """Which rows repeat the header, as where files were joined end to end."""
    same = np.full(len(table), table.header_row is not None and len(table.header) > 1)
    for name, column in table.frame.items():
        if same.any():
            same[same] = (stripped(column[same]).str.lstrip("\ufeff") == name).to_numpy(bool)
    return same & (not any(re.match(r"[\d.-]+$", name) for name in table.header))


def summary_rows(table: Table) -> np.ndarray:
    """Which rows call themselves a total or another statistic, and bear that out. Doubtful ones get a note."""
    found = np.zeros(len(table), bool)
    labels = _labels(table) if len(table) >= 3 else {}
    if not labels or len(labels) > _MOST_LABELLED_ROWS:
        return found
    numbers, texts = _split_columns(table)
    labels = {row: label for row, label in labels.items() if _statistic(label, texts, table.header)}
    ordinary = np.ones(len(table), bool)
    ordinary[list(labels)] = False
    doubtful = []
    for row, label in labels.items():
        word = _statistic(label, texts, table.header)
        # "Max" is also a name, and the tag "total" may belong to a row whose price is a sum by chance.
        has_company = (row > 0 and found[row - 1]) or (row + 1 in labels and not re.search(_SUM, labels[row + 1]))
        stands_alone = _has_no_text_of_its_own(texts, row, label)
        agreeing = _agreement(numbers, row, ordinary, found, _STATISTICS[word])
        if word == _SUM:
            may_have_text = stands_alone or row == len(table) - 1
            found[row] = bool(re.fullmatch(_PLAINLY, label)) or (may_have_text and any(agreeing))
            is_bare = not agreeing and all(_plain(column.iloc[row]) in ("", label) for column in texts)
            found[row] |= is_bare and table.frame.shape[1] > 1
        else:
            found[row] = stands_alone and bool(agreeing) and all(agreeing) and (word == _MEAN or has_company)
        ordinary[row] = not found[row]
        if not found[row] and word in (_SUM, _MEAN) and (stands_alone or row == len(table) - 1) and agreeing:
            doubtful.append(row)
    if doubtful and len(doubtful) < len(table) / 2:
        example = f"row {table.frame.index[doubtful[0]]} is called {quoted(labels[doubtful[0]])}"
        log.warning(
            "%s: %s but does not sum up the other rows, so it stays (%d such).", table.source, example, len(doubtful)
        )
    return found


def _labels(table: Table) -> dict[int, str]:
    """For each row that has one, a short cell with the name of a statistic in it."""
    labels: dict[int, str] = {}
    for place, (_, column) in enumerate(table.frame.items()):
        if holds_text(column) or column.dtype == object:
            # A wide table would take long, so only the last rows are searched past its first columns.
            start = 0 if place < _MOST_COLUMNS else max(len(table) - 3, 0)
            cells = column.iloc[start:]
            texts = stripped(
                cells if holds_text(cells) else cells.map(lambda cell: cell if isinstance(cell, str) else "")
            )
            rows = np.flatnonzero((texts.str.len() <= _LONGEST_LABEL) & texts.str.contains(_ANY_WORD))
            for row, text in zip(rows.tolist(), texts.iloc[rows], strict=True):
                labels.setdefault(start + row, _plain(text))
    return dict(sorted(labels.items()))


def _plain(text: str) -> str:
    return folded(text).strip(" :.*")


def _split_columns(table: Table) -> tuple[np.ndarray, list[pd.Series]]:
    """Of the first columns, those of numbers as a matrix, and those of text."""
    numbers, texts = [np.full(len(table), np.nan)], []
    for name, column in table.frame.iloc[:, :_MOST_COLUMNS].items():
        try:
            numbers.append(table.numbers(name, missing=np.nan))
        except TableError:
            texts.append(stripped(column).str.lower())
    return np.column_stack(numbers), texts


def _statistic(label: str, texts: list[pd.Series], header: list[str]) -> str:
    """The pattern of the statistic that a label names, or "". "North total" names one; "Total Recall" does not."""
    for word in _STATISTICS:
        if re.fullmatch(rf"(overall |total )?({word})( ?\(.*\))?", label):
            return word
    for word in (_SUM, _MEAN):
        if match := re.fullmatch(rf"(?:{word}):?( for| of| -)? (?P<a>.+)|(?P<b>.+?)( -)? (?:{word})", label):
            rest = match["a"] or match["b"]
            if rest in map(folded, header) or any((column == rest).any() for column in texts):
                return word
    return ""


def _has_no_text_of_its_own(texts: list[pd.Series], row: int, label: str) -> bool:
    """Beside its label, a summary row holds at most the name of the group that it ends."""
    cells = ((column.iloc[row], column.iloc[row - 1]) for column in texts)
    return all(_plain(cell) in ("", "-", label) or cell == above for cell, above in cells)


def _agreement(
    numbers: np.ndarray, row: int, ordinary: np.ndarray, found: np.ndarray, statistic: Callable[[np.ndarray], float]
) -> list[bool]:
    """For each number in the row, whether it is the statistic of its section, of all rows above, or of all rows."""
    above = np.flatnonzero(ordinary[:row])
    summaries = np.flatnonzero(found[: above[-1]]) if len(above) else above
    below = row + 1 + np.flatnonzero(np.logical_and.accumulate(ordinary[row + 1 :]))
    section = above[above > summaries[-1]] if len(summaries) else above
    spans = [span for span in (section, above, below, np.flatnonzero(ordinary)) if len(span) >= 2]
    spans += [section] if len(summaries) and len(section) else []
    agreeing = []
    for column in numbers.T[np.isfinite(numbers[row]) & (numbers[row] != 0)]:
        known = (values[np.isfinite(values)] for values in (column[span] for span in spans))
        # A mean is often shown to a few decimals only.
        rounding = 0 if statistic is np.sum else 0.5 * 10.0 ** -len(f"{column[row]:.10g}".partition(".")[2])
        with np.errstate(all="ignore"):
            agreeing.append(
                any(np.isclose(statistic(v), column[row], rtol=1e-3, atol=rounding) for v in known if len(v))
            )
    return agreeing
