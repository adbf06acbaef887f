"""Whether log det(I + α·M) can be trusted. The 1 drowns in the rounding of α·M where that is large and singular."""

import math

import numpy as np

from barrier._util.arrays import Floats
from barrier._util.caller import warn
from barrier.objectives.log_det.gram import LARGEST_CHECKED_WHOLE, GivenGram, Gram

_DOUBLE = float(np.finfo(np.float64).eps)
# The errors for each member that pass in silence: from our own arithmetic, and from the rounding that M came with.
_OWN_ERROR, _GIVEN_ERROR = 1e-8, 1e-3


class PrecisionWarning(UserWarning):
    """Rounding may change the values of a log-det objective, and so the answer and its certificate."""


def checked_rounding(gram: Gram, alpha: float) -> float:
    """About the most that our arithmetic adds to a value's error for each member. Warns if the errors matter."""
    with np.errstate(over="ignore"):
        diagonal = alpha * gram.diagonal()
    if (largest := float(diagonal.max(initial=0.0))) > 1e300:
        raise ValueError(f"alpha times the similarity reaches {largest:g}; rescale the similarity or lower alpha")
    given = float(np.finfo(gram.matrix.dtype).eps) if isinstance(gram, GivenGram) else _DOUBLE
    tolerable = min(_OWN_ERROR / _DOUBLE, _GIVEN_ERROR / given)
    # An error in the entries grows by at most this factor; only if that could matter is the true one worked out.
    growth = largest
    if growth > tolerable and len(diagonal) <= LARGEST_CHECKED_WHOLE:
        growth = _growth(alpha * gram.rows(np.arange(len(diagonal))))
    if growth > tolerable or alpha * gram.indefiniteness > _GIVEN_ERROR:
        in_double = ", or compute it in double precision" if given > _DOUBLE or growth <= tolerable else ""
        warn(
            f"the similarity is too imprecise for alpha={alpha:g}: alpha times its diagonal reaches {largest:.3g}, so "
            "rounding may decide between sets of similar elements, and values and certificates may be wrong; "
            f"rescale the similarity or lower alpha{in_double}",
            PrecisionWarning,
        )
    return _DOUBLE * growth


def _growth(scaled: Floats) -> float:
    """One over the least eigenvalue of I + α·M with its diagonal scaled to 1. No subset has a smaller one."""
    scaled.flat[:: len(scaled) + 1] += 1
    lengths = np.sqrt(scaled.diagonal())
    least = float(np.linalg.eigvalsh(scaled / lengths / lengths[:, None])[0])
    return 1 / least if least > len(scaled) * _DOUBLE else math.inf
