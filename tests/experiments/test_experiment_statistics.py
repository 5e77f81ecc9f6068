import numpy as np
import pytest
from scipy import optimize, special, stats

from sonorant.experiments import statistics


@pytest.mark.parametrize("seed", range(5))
def test_against_scipy(seed):
    random = np.random.default_rng(seed)
    first, second = random.normal(3, 1, (2, 5 + 3 * seed))
    expected = stats.ttest_rel(first, second)
    assert statistics.paired_t(first, second) == pytest.approx((expected.statistic, expected.df, expected.pvalue))
    interval = stats.ttest_1samp(first, 0).confidence_interval()
    assert statistics.interval_95(first) == pytest.approx((interval.high - interval.low) / 2)
    wins, losses = random.integers(1, 20, 2).tolist()
    assert statistics.sign_test(wins, losses) == pytest.approx(stats.binomtest(wins, wins + losses).pvalue)
    matrix = random.integers(1, 30, (2 + seed, 2 + seed // 2))
    table = stats.chi2_contingency(matrix)
    assert statistics.independence(matrix) == pytest.approx((table.statistic, table.dof, table.pvalue))
    corrected = stats.chisquare([20.5 + seed, 19.5 - seed], [10, 30])
    assert statistics.chi_square(21 + seed, 40, 0.25) == pytest.approx((corrected.statistic, 1, corrected.pvalue))


def test_the_papers_criteria():
    def is_significant(correct):
        return all(statistics.chi_square(correct, total).p < 0.05 for total in (33, 34))

    assert is_significant(24) and not is_significant(23)
    assert statistics.sign_test(4, 13) < 0.05 < statistics.sign_test(5, 12)  # four or fewer of 17 changed their minds


@pytest.mark.parametrize("slope", [0.12, -0.2])
def test_the_curve_has_the_greatest_likelihood(slope):
    steps = np.arange(0, 70, 10)
    chosen = np.random.default_rng(1).binomial(40, special.expit(slope * (steps - 27)))

    def cost(guess):
        return -stats.binom.logpmf(chosen, 40, special.expit(guess[1] * (steps - guess[0]))).sum()

    best = optimize.minimize(cost, [30, slope], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10}).x
    curve = statistics.fit_psychometric(steps, chosen, [40] * 7)
    assert (curve.boundary, curve.slope) == pytest.approx(best, rel=1e-4)
    assert abs(curve.boundary - 27) < 3 * curve.boundary_se < 6
    assert special.expit(abs(curve.slope) * curve.width / 2) == pytest.approx(0.75)


def test_answers_that_do_not_overlap_still_have_a_boundary():
    curve = statistics.fit_psychometric(range(1, 8), [0, 0, 0, 10, 10, 10, 10], [10] * 7)
    assert curve.boundary == pytest.approx(3.5, abs=0.02) and 2 < curve.slope < 20


def test_what_the_data_cannot_give_is_nan():
    assert np.isnan(statistics.fit_psychometric([1, 2], [5, 5], [5, 5]).boundary)
    assert np.isnan(statistics.paired_t([1, 2], [2, 3]).p)
    assert np.isnan(statistics.independence([[3, 0], [4, 0]]).p)
    assert np.isnan(statistics.sign_test(0, 0))
