"""Turn the result of a part into the result of the whole."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from barrier._util.arrays import Indices
from barrier.explanation import Explanation, Landscape
from barrier.result import Result


def renumbered(result: Result, rows: Indices) -> Result:
    """A part's result, with the positions that its `rows` have among all."""
    landscape = result.landscape and result.landscape._replace(elements=rows[result.landscape.elements])
    moved = replace(result, selected=rows[result.selected].tolist())
    return ranked(moved, rows[result.ranking].tolist(), result.gains or [], landscape)


@dataclass(eq=False)
class _GivenRanking(Explanation):
    order: list[int] = field(default_factory=list)
    added: list[float] = field(default_factory=list)

    @property
    def ranking(self) -> list[int]:
        return self.order

    @property
    def gains(self) -> list[float]:
        return self.added


def ranked(result: Result, ranking: list[int], gains: list[float], landscape: Landscape | None) -> Result:
    """The result with a ranking that was worked out on the cluster, and without a part's promises."""
    members = np.array(result.selected, dtype=np.intp)
    explanation = _GivenRanking(
        members, None, result.usage, result.why_fewer, result.binding, landscape, ranking, gains
    )
    unproved: dict[str, Any] = {"guarantee": "none", "guaranteed_share": None, "upper_bound": None}
    return replace(result, value=math.fsum(gains), explanation=explanation, **unproved)


def with_calls_of(history: list[Result], result: Result) -> Result:
    calls, evaluations = sum(part.oracle_calls for part in history), sum(part.evaluations for part in history)
    return replace(result, oracle_calls=calls, evaluations=evaluations)
