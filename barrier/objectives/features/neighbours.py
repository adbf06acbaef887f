"""Each row's nearest rows, without ever holding all the distances."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Indices, Matrix
from barrier._util.jit import kernel
from barrier._util.memory import check_fits
from barrier._util.progress import progress_bar
from barrier.objectives.features.metrics import Metric

_QUERIES_AT_ONCE, _ROWS_AT_ONCE = 512, 1024


class Neighbours(NamedTuple):
    """For each query, the positions of its nearest rows and their distances, in no order."""

    positions: Indices
    distances: Floats

    def graph(self, entries: Floats, rows: int) -> Matrix:
        """A CSR matrix of rows × queries, with one of `entries` in place of each distance."""
        queries, count = self.positions.shape
        index = np.int32 if max(rows, self.positions.size) < 2**31 else np.int64
        layout = self.positions.ravel().astype(index), np.arange(queries + 1, dtype=index) * count
        return sparse.csc_array((entries.ravel(), *layout), shape=(rows, queries)).tocsr()


def exact_neighbours(queries: Matrix, rows: Matrix, count: int, metric: Metric, progress: bool = False) -> Neighbours:
    """Of rows at the same distance, the earlier ones are taken."""
    shape = queries.shape[0], min(count, rows.shape[0])
    check_fits("the neighbours", 3 * shape[0], shape[1], "ask for fewer neighbours")
    found = Neighbours(np.zeros(shape, dtype=np.intp), np.full(shape, np.inf))
    step = _ROWS_AT_ONCE * (8 if sparse.issparse(rows) else 1)  # slicing a sparse matrix is dear
    with progress_bar(progress, "distances", shape[0], "rows") as advance:
        for top in range(0, shape[0], _QUERIES_AT_ONCE):
            asked = slice(top, top + _QUERIES_AT_ONCE)
            embedded = metric.embed(queries[asked])
            for first in range(0, rows.shape[0], step):
                distances = metric.quickly_between(embedded, metric.embed(rows[first : first + step]))
                _keep_nearest(distances, first, found.positions[asked], found.distances[asked])
            advance(embedded.shape[0])
    if found.distances.max(initial=0.0) == np.inf:
        raise ValueError("the features are so large that their distances overflow; rescale them")
    return found


@kernel()
def _keep_nearest(distances: Floats, first: int, positions: Indices, kept: Floats) -> None:
    """Each row of `kept` is a heap with the farthest on top, which any nearer row replaces."""
    count = kept.shape[1]
    for query in range(len(distances)):
        line, heap, owners = distances[query], kept[query], positions[query]
        farthest = heap[0]
        for column in range(len(line)):
            if line[column] < farthest:
                at, child = 0, 1
                while child < count:
                    if child + 1 < count and (heap[child + 1], owners[child + 1]) > (heap[child], owners[child]):
                        child += 1
                    if heap[child] <= line[column]:
                        break
                    heap[at], owners[at] = heap[child], owners[child]
                    at, child = child, 2 * child + 1
                heap[at], owners[at] = line[column], first + column
                farthest = heap[0]
