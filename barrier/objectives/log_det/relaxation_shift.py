"""Split off the part of log-det that is linear.

If C = I + α·M is a positive diagonal D plus a positive semidefinite rest R, then f(T) is Σ log d over T plus
log det(I + D^(-½)·R·D^(-½)) on T. Only the second term has to be relaxed, and the larger D is, the less is lost there.
"""

from dataclasses import dataclass

import numpy as np

from barrier._util.arrays import Floats, Indices
from barrier.objectives.log_det.relaxation_rows import EPSILON, inverse_factor

_POWER_STEPS = 12
_SHARES = (0.9, 0.6, 0.3)  # of the estimated longest step, tried in turn


@dataclass(frozen=True, eq=False)
class BlockGram:
    """A matrix that is 0 outside the rows and columns of some of the n elements."""

    block: Floats
    elements: Indices
    n: int
    indefiniteness = 0.0

    def diagonal(self) -> Floats:
        return np.bincount(self.elements, self.block.diagonal(), self.n).astype(np.float64)

    def rows(self, elements: Indices) -> Floats:
        rows = np.zeros((len(elements), self.n))
        rows[:, self.elements] = self.block[np.searchsorted(self.elements, elements)]
        return rows


def large_diagonal(C: Floats, rounds: int) -> Floats:
    """A diagonal that leaves C positive definite, as a Cholesky factorisation has confirmed.

    Each round raises it in proportion to what the other elements leave unexplained of each element.
    """
    from scipy.linalg import cholesky

    margin = 4 * len(C) * EPSILON * C.diagonal()
    diagonal, rest = np.full(len(C), 0.7), C.copy()
    np.fill_diagonal(rest, C.diagonal() - diagonal - margin)
    root = inverse_factor(rest)
    for turn in range(rounds):
        unexplained = 1 / np.einsum("ij,ij->j", root, root)
        longest = unexplained / _largest_eigenvalue(root, np.sqrt(unexplained))
        for share in _SHARES:
            np.fill_diagonal(rest, C.diagonal() - diagonal - share * longest - margin)
            try:
                root = inverse_factor(rest) if turn < rounds - 1 else cholesky(rest.T, lower=True, check_finite=False)
            except np.linalg.LinAlgError:
                continue
            diagonal = diagonal + share * longest
            break
        else:
            break
    return diagonal


def _largest_eigenvalue(root: Floats, scale: Floats) -> float:
    """Of BᵀB, where B is `root` with scaled columns: an estimate from below, out of a small Krylov space."""
    vectors = [np.random.default_rng(0).normal(size=len(scale))]
    for _ in range(_POWER_STEPS):
        image = scale * ((root @ (scale * vectors[-1])) @ root)
        vectors.append(image / np.linalg.norm(image))
    basis = np.linalg.qr(np.array(vectors).T)[0]
    return float(np.linalg.norm(root @ (scale[:, None] * basis), 2) ** 2)
