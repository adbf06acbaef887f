"""Log-det: the factorisation bound of maximum-entropy sampling, with a price on the rank in place of a fixed size.

With α·M = FFᵀ, f(T) is the sum of log(1 + λ) over the at most |T| non-zero eigenvalues of Σ f_e·f_eᵀ over T. Let ψ(θ)
be the largest log(1 + λ) − θλ. Then for any matrix Θ whose eigenvalues θ_i are at most θ₀ ≤ 1,

    f(T) ≤ Σ_i (ψ(θ_i) − ψ(θ₀)) + Σ over T of (ψ(θ₀) + f_eᵀ·Θ·f_e).

Frank–Wolfe steps on a fractional set x choose Θ. Only the rows of M in the support of x are computed.
"""

from collections.abc import Iterator

import numpy as np

from barrier._util.arrays import Floats, Indices, Matrix, Subset
from barrier.bounds.certificate import Certificate, Cut, combine, highest
from barrier.engine.problem import Problem
from barrier.objectives import LogDet

_STEPS = 32
_LARGE = 20_000
_SETTLED = 3e-4
_SUPPORT = 250
_ROW_ENTRIES = 2**24


def spectral_certificates(
    problem: Problem, objective: LogDet, usage: Matrix, hint: Subset
) -> Iterator[tuple[Certificate, Cut]]:
    ground = problem.limits.ground
    gram = objective.gram if len(ground) == objective.n else objective.gram.restrict(ground)
    diagonal = objective.alpha * gram.diagonal()
    largest_support = min(max(_SUPPORT, 2 * len(hint)), max(_ROW_ENTRIES // len(ground), 1))
    x = np.isin(ground, hint).astype(float)
    for step in range(_STEPS if len(ground) <= _LARGE else _STEPS // 4):
        support = highest(x, largest_support)
        support = support[x[support] > 0]
        cut = _tangent(objective.alpha * gram.rows(support), support, x[support], diagonal)
        certificate, vertex, _ = combine([cut], usage)
        yield certificate, cut
        if cut.slopes @ (vertex - x) < _SETTLED * certificate.bound:
            return
        x += (vertex - x) * 2 / (step + 6)


def _tangent(rows: Floats, support: Indices, x: Floats, diagonal: Floats) -> Cut:
    """The cut that is lowest at x. `rows` are the support's rows of α·M."""
    roots = np.sqrt(x)
    spectrum, vectors = np.linalg.eigh(roots[:, None] * rows[:, support] * roots)
    spectrum, vectors = np.maximum(spectrum[::-1], 0), vectors[:, ::-1]
    knee = _knee(spectrum, x.sum())
    above = spectrum > knee
    theta, flat = 1 / (1 + spectrum[above]), 1 / (1 + knee)
    projections = (vectors[:, above].T * roots) @ rows
    slopes = _conjugate(flat) + flat * diagonal - ((flat - theta) / spectrum[above]) @ projections**2
    return Cut(float((_conjugate(theta) - _conjugate(flat)).sum()), slopes)


def _knee(spectrum: Floats, size: float) -> float:
    """The level λ₀ at which Σ min(λ/λ₀, 1) equals the size. Eigenvalues below it are paid for at a flat rate."""
    tails = np.cumsum(spectrum[::-1])[::-1]
    counts = np.arange(min(int(np.ceil(size - 1e-9)), len(spectrum)))
    return max(float((tails[counts] / (size - counts)).min()), 1e-6 * spectrum[0])


def _conjugate(theta: Floats | float) -> Floats:
    return np.asarray(theta - 1 - np.log(theta))
