"""Coverage is facility location whose similarities are 0 or 1."""

import numpy as np
from scipy import sparse

from barrier._util.arrays import Floats, Matrix
from barrier.objectives.facility_location.relaxation import MaximaRelaxation
from barrier.objectives.relaxation import whole_grain


class CoverageRelaxation(MaximaRelaxation):
    def __init__(self, covers: Matrix, weights: Floats) -> None:
        super().__init__(sparse.csr_array((np.ones(covers.nnz), covers.indices, covers.indptr), covers.shape), weights)
        self.grain = whole_grain(weights)
