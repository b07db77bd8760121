import numpy as np
import pytest
from scipy import stats

from tendonfem.tools.fit.least_squares import best_fit

X = np.linspace(0, 1, 24)
ALIKE = np.zeros(len(X))
MIDDLE = np.full(2, 0.5)


def line_through(y):
    return lambda point: point[0] + point[1] * X - y


def test_a_straight_line_gets_the_intervals_of_linear_regression():
    y = 0.3 + 0.6 * X + np.random.default_rng(1).normal(0, 0.01, len(X))
    found, exact = best_fit(line_through(y), MIDDLE, ALIKE), stats.linregress(X, y)
    assert found.point == pytest.approx([exact.intercept, exact.slope], abs=1e-5)
    errors = np.array([exact.intercept_stderr, exact.stderr])
    assert found.half_widths == pytest.approx(stats.t.ppf(0.975, len(X) - 2) * errors, rel=1e-3)


@pytest.mark.parametrize("coarser", [1, 20])
def test_intervals_cover_the_truth_when_one_instrument_is_coarser(coarser):
    groups, noise = np.arange(len(X)) % 3 == 0, np.random.default_rng(2)
    covered, widths = [], []
    for _ in range(200):
        y = 0.3 + 0.6 * X + noise.normal(0, np.where(groups, 0.003 * coarser, 0.003))
        found = best_fit(line_through(y), MIDDLE, groups)
        covered.append(abs(found.point - [0.3, 0.6]) <= found.half_widths)
        widths.append(found.half_widths[1])
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.04)
    assert np.median(widths) < 0.007  # the coarse third alone would give ten times as much


def test_inputs_that_only_act_together_are_not_determined():
    y = 0.9 * X + np.random.default_rng(3).normal(0, 0.003, len(X))
    found = best_fit(lambda point: point.sum() * X - y, MIDDLE, ALIKE)
    assert found.half_widths.min() > 1
    assert found.correlations[0, 1] == pytest.approx(-1)


def test_the_search_steps_back_from_where_the_model_has_no_answer():
    def residuals(point):
        return (np.exp(6 * point[0]) / np.exp(3.6) - 1) * np.where(point[0] < 0.62, X + 1, np.nan)

    assert best_fit(residuals, np.array([0.3]), ALIKE).point == pytest.approx([0.6], abs=1e-4)
