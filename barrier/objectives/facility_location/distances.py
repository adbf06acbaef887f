"""Ready-made distances as similarities, under which the most valuable set has the least total distance."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from barrier._util.arrays import Matrix, read_only
from barrier._util.memory import check_fits
from barrier._util.scalars import as_number, fault
from barrier._util.validation import as_numbers, describe_entry, stored_entries

_WIDEST_RATIO = 1e11  # beyond it, subtracting a usual distance from the largest leaves under five digits


class Savings(NamedTuple):
    """`similarity` is `reach` minus the distance. If `is_complete`, every element can serve every client."""

    similarity: Matrix
    reach: float
    is_complete: bool


def as_savings(D: Any, unserved: float | None) -> Savings:
    distances = _read(D)
    entries = stored_entries(distances)
    known = entries if entries.max(initial=0.0) < math.inf else entries[np.isfinite(entries)]
    is_complete, largest = known.size == math.prod(distances.shape), float(known.max(initial=0.0))
    if unserved is not None:
        reach = as_number("unserved", unserved, positive=True)
        is_complete &= reach >= largest
    elif is_complete and known.min(initial=largest) < largest:
        reach = largest
    else:
        reach = 2 * largest or 1.0  # even the farthest element must be better than none
    usual = known[:: known.size // 4000 + 1]
    if usual.any() and reach > _WIDEST_RATIO * np.quantile(usual[usual > 0], 0.1, method="lower"):
        raise ValueError(
            f"beside a distance of {reach:g}, the short ones in D would be lost to rounding; "
            "write infinity where an element cannot serve a client"
        )
    np.maximum(np.subtract(reach, entries, out=entries), 0.0, out=entries)
    return Savings(distances if sparse.issparse(distances) else read_only(distances), reach, is_complete)


def _read(D: Any) -> Matrix:
    """A private copy in double precision. A sparse one keeps its stored zeros, which are distances like any other."""
    given = D if sparse.issparse(D) else as_numbers("D", D)
    if given.ndim != 2 or given.dtype.kind not in "biuf":
        raise ValueError(f"D must be a real matrix of elements × clients, not {given.dtype} of shape {given.shape}")
    if sparse.issparse(given):
        distances = _shortest_entries(sparse.coo_array(given))
    else:
        check_fits("the similarity", given.shape[0], given.shape[1], "pass a sparse matrix of the short distances")
        distances = np.array(given, dtype=np.float64, order="C")
    entries = stored_entries(distances)
    if not entries.min(initial=0.0) >= 0:
        entry = entries[position := int(np.argmax(~(entries >= 0)))]
        raise ValueError(f"{describe_entry('D', distances, position)} is {fault(entry)} ({entry}), not a distance")
    return distances


def _shortest_entries(given: Matrix) -> Matrix:
    """Of a pair that is stored twice the shorter distance counts, where scipy would add the two."""
    (n, clients), rows, columns, entries = given.shape, given.row, given.col, given.data.astype(np.float64)
    if n == clients and not given.diagonal().any():  # a neighbour graph leaves out each row's distance to itself
        rows, columns = np.append(rows, np.arange(n)), np.append(columns, np.arange(n))
        entries = np.append(entries, np.zeros(n))
    cells = rows.astype(np.int64) * clients + columns
    order = np.argsort(cells, kind="stable")
    firsts = np.flatnonzero(np.diff(cells[order], prepend=-1))
    kept = order[firsts]
    return sparse.csr_array((np.minimum.reduceat(entries[order], firsts), (rows[kept], columns[kept])), (n, clients))
