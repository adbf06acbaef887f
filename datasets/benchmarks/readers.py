"""The file formats of the public benchmarks. OR-Library's are whole numbers between spaces, counted from 1."""

import hashlib
from pathlib import Path

import numpy as np

from barrier.datasets.core.errors import DataError
from barrier.datasets.core.source import Arrays


class _Numbers:
    """A file's numbers, handed out in order."""

    def __init__(self, path: Path) -> None:
        self.path, self._position = path, 0
        try:
            self._all = np.array(_words(path), dtype=np.int64)
        except (ValueError, OverflowError) as error:
            raise DataError(f"{path} must hold only whole numbers: {error}") from None
        if (self._all < 0).any():
            raise DataError(f"{path} holds the negative number {self._all.min()}")

    def take(self, count: int, what: str) -> np.ndarray:
        if self._position + count > len(self._all):
            raise DataError(f"{self.path} ends before {what}")
        self._position += count
        return self._all[self._position - count : self._position]

    def positions(self, numbers: np.ndarray, count: int, what: str) -> np.ndarray:
        if (outside := (numbers < 1) | (numbers > count)).any():
            raise DataError(f"{self.path} names {what} {numbers[outside][0]}, but they go from 1 to {count}")
        return numbers - 1

    def finish(self) -> None:
        if left := len(self._all) - self._position:
            raise DataError(f"{self.path} has {left} numbers more than its first line states")


def read_p_median(path: Path, case: int) -> Arrays:
    """All shortest ``distances`` in a graph, and the number ``p`` of medians. The last of a repeated edge counts."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path

    numbers = _Numbers(path)
    n, count, p = numbers.take(3, "its numbers of nodes, edges and medians").tolist()
    edges = numbers.take(3 * count, f"its {count} edges").reshape(count, 3)
    numbers.finish()
    if not 0 < n <= count + 1 or not count:
        raise DataError(f"{path} has too few edges to connect {n} nodes")
    ends = np.sort(numbers.positions(edges[:, :2], n, "the node"), axis=1)
    last = count - 1 - np.unique(ends[::-1], axis=0, return_index=True)[1]
    distances = shortest_path(csr_array((edges[last, 2].astype(float), tuple(ends[last].T)), (n, n)), directed=False)
    if np.isinf(distances).any():
        raise DataError(f"{path} is a graph that is not connected")
    return {"distances": distances, "p": np.array(p)}


def read_knapsacks(path: Path, case: int) -> Arrays:
    """The ``profits``, ``costs`` (knapsacks × elements) and ``budgets`` of one of the file's problems."""
    numbers, problems = _Numbers(path), []
    for problem in range(numbers.take(1, "its number of problems").item()):
        n, m, _ = numbers.take(3, f"problem {problem}").tolist()
        profits, costs, budgets = (numbers.take(count, f"the end of problem {problem}") for count in (n, m * n, m))
        problems.append({"profits": profits, "costs": costs.reshape(m, n), "budgets": budgets})
    numbers.finish()
    if case >= len(problems):
        raise DataError(f"{path} has no problem {case}: it has {len(problems)}, counted from 0")
    return problems[case]


def read_cover(path: Path, case: int) -> Arrays:
    """Which set ``covers`` which item, and the sets' ``costs``."""
    numbers = _Numbers(path)
    items, sets = numbers.take(2, "its numbers of items and sets").tolist()
    costs, covering = numbers.take(sets, f"its {sets} costs"), []
    for item in range(1, items + 1):
        listed = numbers.take(numbers.take(1, f"item {item}").item(), f"the end of item {item}")
        covering.append(numbers.positions(listed, sets, "the set"))
    numbers.finish()
    covers = np.zeros((sets, items), dtype=bool)
    for item, rows in enumerate(covering):
        covers[rows, item] = True
    return {"covers": covers, "costs": costs}


def read_entropy(path: Path, case: int) -> Arrays:
    """The ``covariance`` matrix that a MATLAB file holds under the name C."""
    from scipy.io import loadmat

    try:
        covariance = np.array(loadmat(path, variable_names=["C"])["C"], dtype=float)
        np.linalg.cholesky(covariance)
    except Exception as error:  # a damaged file can raise nearly anything
        raise DataError(f"{path} is not a MATLAB file with a positive definite matrix C ({error!r})") from error
    return {"covariance": covariance}


def numbers_sha256(path: Path) -> str:
    return hashlib.sha256(" ".join(_words(path)).encode()).hexdigest()


def _words(path: Path) -> list[str]:
    from barrier.tables import open_text

    with open_text(path) as stream:
        return stream.read().split()


READERS = {"p-median": read_p_median, "knapsacks": read_knapsacks, "cover": read_cover, "entropy": read_entropy}
