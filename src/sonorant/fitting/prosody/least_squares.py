"""Linear least squares with a prior."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

Floats = NDArray[np.floating[Any]]


def solve(design: Floats, weights: Floats, residual: Floats, precision: Floats, from_prior: Floats) -> Floats:
    """The step that best explains `residual`, for parameters that now stand `from_prior` away from their priors."""
    weighted = design * weights.astype(design.dtype)[:, None]
    gram = (weighted.T @ design).astype(np.float64) + np.diag(precision)
    pull = weighted.T @ residual.astype(design.dtype) - precision[:, None] * from_prior
    return np.asarray(linalg.solve(gram, pull, assume_a="pos"))


def robust_weights(sizes: Floats, limit: float) -> Floats:
    """Huber's weights, which keep a misplaced boundary or an octave error from counting for much."""
    return np.asarray(limit / np.maximum(sizes, limit))
