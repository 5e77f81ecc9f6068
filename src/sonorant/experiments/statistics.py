"""The tests of Melby, Strong, Lytle and Millett's listening experiment, and the psychometric curve.

Every p is two-sided. A figure that the data cannot give is NaN.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sonorant.core.checks import lab_module
from sonorant.core.track_rows import Floats

_MOST_ITERATIONS = 200


class Test(NamedTuple):
    statistic: float
    df: int
    p: float


class Curve(NamedTuple):
    """A logistic curve. `width` is the distance from its 25% point to its 75% point."""

    boundary: float
    boundary_se: float
    slope: float  # in log odds a step
    width: float


def _special() -> Any:
    return lab_module("scipy.special", "analyzing an experiment")


def interval_95(values: ArrayLike) -> float:
    """Half the width of the 95% confidence interval of the mean."""
    sample = np.asarray(values, np.float64)
    if len(sample) < 2:
        return math.nan
    return float(_special().stdtrit(len(sample) - 1, 0.975) * sample.std(ddof=1) / math.sqrt(len(sample)))


def paired_t(first: ArrayLike, second: ArrayLike) -> Test:
    differences = np.subtract(first, second, dtype=np.float64)
    df = len(differences) - 1
    if df < 1 or differences.std() < 1e-12:
        return Test(math.nan, max(df, 0), math.nan)
    t = float(differences.mean() / differences.std(ddof=1) * math.sqrt(df + 1))
    return Test(t, df, float(2 * _special().stdtr(df, -abs(t))))


def sign_test(wins: int, losses: int) -> float:
    """The exact p, with ties left out."""
    if not wins + losses:
        return math.nan
    return min(1.0, float(2 * _special().bdtr(min(wins, losses), wins + losses, 0.5)))


def chi_square(correct: int, total: int, chance: float = 0.5) -> Test:
    """Right answers against wrong ones, with Yates's correction."""
    if not total:
        return Test(math.nan, 1, math.nan)
    statistic = max(abs(correct - total * chance) - 0.5, 0) ** 2 / (total * chance * (1 - chance))
    return Test(statistic, 1, float(_special().chdtrc(1, statistic)))


def independence(matrix: ArrayLike) -> Test:
    """Pearson's chi-square for a whole confusion matrix, less its empty rows and columns. Two by two, it is Yates's."""
    counts = np.asarray(matrix, np.float64)
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if min(counts.shape) < 2:
        return Test(math.nan, 0, math.nan)
    df = (counts.shape[0] - 1) * (counts.shape[1] - 1)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    statistic = float((np.maximum(np.abs(counts - expected) - 0.5 * (df == 1), 0) ** 2 / expected).sum())
    return Test(statistic, df, float(_special().chdtrc(df, statistic)))


def logistic(log_odds: ArrayLike) -> Floats:
    shares: Floats = (1 + np.tanh(np.asarray(log_odds, np.float64) / 2)) / 2
    return shares


def fit_psychometric(steps: ArrayLike, chosen: ArrayLike, totals: ArrayLike) -> Curve:
    """By maximum likelihood. Where the answers do not overlap that has no maximum, and Firth's penalty is added."""
    x, hits, counts = (np.asarray(values, np.float64) for values in (steps, chosen, totals))
    with_hits, with_misses = x[hits > 0], x[hits < counts]
    if len(set(x[counts > 0])) < 2 or not len(with_hits) or not len(with_misses):
        return Curve(*[math.nan] * 4)
    is_separated = with_hits.min() >= with_misses.max() or with_misses.min() >= with_hits.max()
    centre, unit = x.mean(), x.std()
    design = np.column_stack([np.ones(len(x)), (x - centre) / unit])
    weights = np.zeros(2)
    for _ in range(_MOST_ITERATIONS):
        shares = logistic(design @ weights)
        variances = counts * shares * (1 - shares)
        covariance = np.linalg.pinv(design.T * variances @ design)
        leverages = variances * ((design @ covariance) * design).sum(axis=1) * is_separated
        move = covariance @ design.T @ (hits - counts * shares + leverages * (0.5 - shares))
        weights += move / max(1 + is_separated, np.abs(move).max() / 2)
        if np.abs(move).max() < 1e-10:
            break
    offset, slope = weights.tolist()
    if abs(slope) < 1e-9:
        return Curve(math.nan, math.nan, 0.0, math.nan)
    gradient = np.array([-1 / slope, offset / slope**2]) * unit
    error = math.sqrt(max(gradient @ covariance @ gradient, 0))
    return Curve(
        float(centre - unit * offset / slope), error, float(slope / unit), float(unit * math.log(9) / abs(slope))
    )
