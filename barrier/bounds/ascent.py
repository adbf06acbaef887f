"""Solve a relaxation: move a fractional set uphill within the polytope, and keep the lowest bound on the way."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from barrier._util.arrays import Floats
from barrier.bounds.certificate import Certificate, certificate_of, highest
from barrier.bounds.polytope import Polytope
from barrier.bounds.projection import project
from barrier.engine.meter import Meter
from barrier.objectives.relaxation import Relaxation

_ROUND_WORK = 3e5  # of choosing a pool and making a certificate
_FEWEST_STEPS, _MOST_STEPS = 4, 30
_NEWCOMERS = 40
_LEAST_STIFFNESS = 0.02  # as a share of a member's slope


@dataclass
class Effort:
    """The work that is left, in rough nanoseconds. It is counted, not timed, so that a bound is reproducible."""

    left: float


def ascend(
    relaxation: Relaxation, polytope: Polytope, x: Floats, prices: Floats, meter: Meter, effort: Effort
) -> Iterator[Certificate]:
    """Yield a certificate a round, for ever. A round prices all elements, then takes steps among the promising ones."""
    elements, capacities = polytope.elements, polytope.capacities
    while True:
        meter.check_time()
        step = relaxation.step(elements, x)
        effort.left -= step.work + _ROUND_WORK + 10 * polytope.usage.nnz
        certificate = certificate_of(step.cut, polytope, prices, x)
        yield certificate

        size = int(np.count_nonzero(x))
        pool = np.sort(highest(np.where(x > 0, np.inf, certificate.profits), size + size // 2 + _NEWCOMERS))
        rows, members = polytope.usage[pool].tocsc(), elements[pool]
        layout = rows.indptr.astype(np.uint32), rows.indices.astype(np.uint32), rows.data
        part, prices, pull, stiffness = x[pool], prices.copy(), step.pull[pool], step.stiffness[pool]
        slopes = np.abs(step.cut.slopes)
        least = _LEAST_STIFFNESS * float(slopes @ x / max(x.sum(), 1e-9) or slopes.max(initial=0.0) or 1.0)
        work = step.work
        steps = int(np.clip(3e6 / work + 6 * len(elements) / max(len(pool), 1), _FEWEST_STEPS, _MOST_STEPS))
        for turn in range(steps):
            if turn:
                meter.check_time()
                _, pull, stiffness, work = relaxation.step(members, part)
            passes = min(2 + int(work) // (8 * rows.nnz + 1), 50) if turn else 20
            effort.left -= work * bool(turn) + project(
                *layout, capacities, prices, part, pull, stiffness, least, passes
            )
        x = np.zeros(len(elements))
        x[pool] = part
