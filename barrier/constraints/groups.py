"""Read the ways in which callers give groups and their limits."""

import math
import numbers
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Matrix
from barrier._util.scalars import as_count
from barrier._util.validation import as_matrix, stored_entries


def read_groups(groups: Any) -> tuple[list[Hashable], Matrix]:
    """The labels, and a CSR matrix of elements × labels."""
    if isinstance(groups, str | bytes | Mapping | Set) or not isinstance(groups, Iterable):
        raise ValueError(f"groups must list a label or labels for each element in order, not a {type(groups).__name__}")
    if np.ma.is_masked(groups):
        masked: Any = np.ma.asarray(groups)
        groups = masked.filled(False) if masked.dtype == bool else np.array(masked.tolist(), dtype=object)
    if not hasattr(groups, "shape"):
        groups = list(groups)
    if _is_boolean_matrix(groups):
        membership = sparse.csr_array(as_matrix("groups", groups), dtype=bool)
        return list(getattr(groups, "columns", range(membership.shape[1]))), membership
    cells = groups if isinstance(groups, list) else np.asarray(groups)
    if isinstance(cells, np.ndarray) and cells.shape[1:] == (1,):
        cells = cells[:, 0]
    if isinstance(cells, np.ndarray) and cells.ndim == 1 and cells.dtype.kind in "biuU":
        labels, columns = np.unique(cells, return_inverse=True)
        return labels.tolist(), _membership(columns, np.arange(len(cells) + 1), len(labels))
    return _read_cells(cells)


def read_limits(limit: Any, labels: list[Hashable], optional: Iterable[Hashable] = ()) -> Floats:
    """A limit for each label; infinity where there is none. A mapping may leave out only the `optional` labels."""
    if not hasattr(limit, "items"):
        if isinstance(limit, list | tuple | np.ndarray):
            raise ValueError("limit must be one number or a mapping from label to limit, not a sequence")
        return np.full(len(labels), _read_limit("limit", limit))
    by_label = dict.fromkeys(optional, math.inf)
    by_label |= {label: _read_limit(f"limit[{label!r}]", value) for label, value in limit.items()}
    for label in labels:
        if label not in by_label:
            raise ValueError(f"limit has no entry for the label {label!r}; give it None to leave it unlimited")
    return np.array([by_label[label] for label in labels], dtype=np.float64)


def read_minimums(at_least: Any, labels: list[Hashable]) -> tuple[list[Hashable], Floats]:
    """The labels, followed by those that have a minimum but no element, and a minimum for each."""
    if not hasattr(at_least, "items"):
        if isinstance(at_least, list | tuple | np.ndarray):
            raise ValueError("at_least must be one number or a mapping from label to minimum, not a sequence")
        return labels, np.full(len(labels), float(as_count("at_least", at_least)))
    by_label = dict.fromkeys(labels, 0)
    for label, value in at_least.items():
        if value is not None and (count := as_count(f"at_least[{label!r}]", value)):
            by_label[label] = count
    return list(by_label), np.array(list(by_label.values()), dtype=np.float64)


def with_empty_groups(membership: Matrix, width: int) -> Matrix:
    return _membership(membership.indices, membership.indptr, width)


def _read_limit(name: str, limit: Any) -> float:
    return math.inf if limit is None or (isinstance(limit, float) and limit == math.inf) else as_count(name, limit)


def _is_boolean_matrix(groups: Any) -> bool:
    if sparse.issparse(groups):
        return True
    if isinstance(groups, list):
        # Nested lists of 0 and 1 are labels; only True and False mark a matrix.
        rows_are_flags = (
            isinstance(row, list | tuple | np.ndarray) and len(row) and np.asarray(row).dtype == bool for row in groups
        )
        return bool(groups) and all(rows_are_flags)
    if len(groups.shape) != 2:
        return False
    entries = stored_entries(np.asarray(groups))
    if entries.dtype.kind not in "biufO":
        return False
    distinct = entries.tolist() if entries.dtype == object else np.unique(entries).tolist()
    if groups.shape[1] == 1:  # one column of numbers is a column of labels, even if they are only 0 and 1
        return all(isinstance(entry, bool | np.bool_) for entry in distinct)
    return all(isinstance(entry, numbers.Real | np.bool_) and entry in (0, 1) for entry in distinct)


def _read_cells(cells: Iterable[Any]) -> tuple[list[Hashable], Matrix]:
    column_of: dict[Hashable, int] = {}
    columns: list[int] = []
    row_starts = [0]
    for element, cell in enumerate(cells):
        if isinstance(cell, Set):
            cell = sorted(cell, key=repr)  # a set of strings iterates differently in each process
        row = set()
        for label in cell if isinstance(cell, list | tuple | np.ndarray) else [cell]:
            if not isinstance(label, Hashable):
                raise ValueError(f"groups[{element}] holds {label!r}, which cannot be a label")
            if not _is_missing(label):
                row.add(column_of.setdefault(label.item() if isinstance(label, np.generic) else label, len(column_of)))
        columns.extend(sorted(row))
        row_starts.append(len(columns))
    return list(column_of), _membership(columns, row_starts, len(column_of))


def _is_missing(label: Any) -> bool:
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas' NA has no truth value
        return True


def _membership(columns: Any, row_starts: Any, width: int) -> Matrix:
    flags = np.ones(len(columns), dtype=bool)
    return sparse.csr_array((flags, np.asarray(columns, dtype=np.intp), row_starts), (len(row_starts) - 1, width))
