"""Each family as a problem for Barrier and for its specialist, with a score that shares no code with either."""

import time
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from barrier import Constraint, Coverage, FacilityLocation, Knapsack, Linear, LogDet, Objective, SizeLimit
from barrier._util.arrays import Indices
from barrier.datasets import Arrays
from barrier.datasets.benchmarks import Case


class Instance(ABC):
    """`unit` is that of the gap to the best known value, which counts as reached within `tolerance`."""

    specialist = ""
    unit, tolerance = "%", 1e-9

    def __init__(self, case: Case, arrays: Arrays) -> None:
        self.case, self.arrays = case, arrays

    @abstractmethod
    def pose(self) -> tuple[Objective, list[Constraint]]: ...

    @abstractmethod
    def is_feasible(self, chosen: Indices) -> bool: ...

    @abstractmethod
    def gap(self, chosen: Indices) -> float: ...

    def ask_specialist(self, seconds: float) -> Indices:
        raise NotImplementedError


class PMedian(Instance):
    specialist = "FasterPAM"

    def pose(self) -> tuple[Objective, list[Constraint]]:
        return FacilityLocation.from_distances(self.arrays["distances"]), [SizeLimit(int(self.arrays["p"]))]

    def is_feasible(self, chosen: Indices) -> bool:
        return 0 < len(chosen) <= int(self.arrays["p"])

    def gap(self, chosen: Indices) -> float:
        total = self.arrays["distances"][chosen].min(axis=0, initial=np.inf).sum()
        return float(100 * (total / self.case.best_known - 1))

    def ask_specialist(self, seconds: float) -> Indices:
        """The best of as many random starts as fit."""
        from kmedoids import fasterpam

        deadline = time.perf_counter() + seconds
        starts: list[Any] = []
        while not starts or time.perf_counter() < deadline:
            starts.append(fasterpam(self.arrays["distances"], int(self.arrays["p"]), random_state=len(starts)))
        return np.array(min(starts, key=lambda start: start.loss).medoids, dtype=np.intp)


class Knapsacks(Instance):
    specialist = "HiGHS"

    def pose(self) -> tuple[Objective, list[Constraint]]:
        return Linear(self.arrays["profits"]), list(map(Knapsack, self.arrays["costs"], self.arrays["budgets"]))

    def is_feasible(self, chosen: Indices) -> bool:
        return bool((self.arrays["costs"][:, chosen].sum(axis=1) <= self.arrays["budgets"]).all())

    def gap(self, chosen: Indices) -> float:
        return float(100 * (1 - self.arrays["profits"][chosen].sum() / self.case.best_known))

    def ask_specialist(self, seconds: float) -> Indices:
        return np.flatnonzero(_highs(self.arrays["profits"], self.arrays["costs"], self.arrays["budgets"], seconds))


class Cover(Instance):
    """The budget is the least cost of a cover, so the optimum leaves nothing uncovered."""

    specialist = "HiGHS"

    def pose(self) -> tuple[Objective, list[Constraint]]:
        return Coverage(self.arrays["covers"]), [Knapsack(self.arrays["costs"], self.case.best_known)]

    def is_feasible(self, chosen: Indices) -> bool:
        return bool(self.arrays["costs"][chosen].sum() <= self.case.best_known)

    def gap(self, chosen: Indices) -> float:
        return float(100 * (1 - self.arrays["covers"][chosen].any(axis=0).mean()))

    def ask_specialist(self, seconds: float) -> Indices:
        """A variable for each set, and one for each item that is at most the number of its chosen sets."""
        covers = sparse.csr_array(self.arrays["covers"], dtype=float)
        sets, items = covers.shape
        rows = sparse.block_array([[-covers.T, sparse.eye_array(items)], [self.arrays["costs"][None], None]])
        profits, limits = np.r_[np.zeros(sets), np.ones(items)], np.r_[np.zeros(items), self.case.best_known]
        return np.flatnonzero(_highs(profits, rows, limits, seconds)[:sets])


class Entropy(Instance):
    """With λ below the least eigenvalue, log det C_S is a monotone function of S plus |S|·log λ."""

    unit, tolerance = "nats", 1e-4  # the published values have four decimals

    def __init__(self, case: Case, arrays: Arrays) -> None:
        super().__init__(case, arrays)
        self._size, self._floor = case.number or 0, 0.999 * np.linalg.eigvalsh(arrays["covariance"])[0]

    def pose(self) -> tuple[Objective, list[Constraint]]:
        covariance = self.arrays["covariance"]
        return LogDet(covariance / self._floor - np.eye(len(covariance)), alpha=1), [SizeLimit(self._size)]

    def is_feasible(self, chosen: Indices) -> bool:
        return len(chosen) == self._size

    def gap(self, chosen: Indices) -> float:
        return float(self.case.best_known - np.linalg.slogdet(self.arrays["covariance"][np.ix_(chosen, chosen)])[1])

    def slack(self, bound: float) -> float:
        """How far a bound on the posed objective lies above the best known entropy."""
        return float(bound + self._size * np.log(self._floor) - self.case.best_known)


FAMILIES: dict[str, type[Instance]] = {"p-median": PMedian, "knapsacks": Knapsacks, "cover": Cover, "entropy": Entropy}


def _highs(profits: Any, rows: Any, limits: Any, seconds: float) -> Any:
    """The best 0/1 vector that HiGHS has found in this time. Zeros if it has found none."""
    options = {"time_limit": seconds, "mip_rel_gap": 0}
    constraints = LinearConstraint(rows, ub=limits)
    x = milp(-profits, constraints=constraints, integrality=1, bounds=Bounds(0, 1), options=options).x
    return np.zeros(len(profits), dtype=bool) if x is None else x > 0.5
