import math

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from validation.estimates import (
    Estimate,
    Sample,
    auc,
    compare,
    estimate,
    intraclass_correlation,
    median_difference,
    median_gap,
)


@pytest.mark.parametrize(
    ("cases", "expected"), [([3, 4], 1), ([-1, 0], 0), ([1, 2], 0.5), ([2, 3], 0.875)]
)
def test_auc_counts_the_pairs_in_order_and_half_the_ties(cases, expected):
    assert auc(np.array([1, 2]), np.array(cases)) == expected


def test_auc_is_the_mann_whitney_statistic_over_the_number_of_pairs():
    controls, cases = np.random.default_rng(0).integers([[0], [3]], 10, (2, 30))
    assert auc(controls, cases) == pytest.approx(mannwhitneyu(cases, controls).statistic / 900)


@pytest.mark.parametrize(
    ("pairs", "expected"),
    [([[1, 1], [4, 4]], 1), ([[1, 2], [2, 1]], -1), ([[1, 2], [3, 4], [5, 6]], 7.5 / 8.5)],
)
def test_intraclass_correlation_matches_cases_worked_by_hand(pairs, expected):
    assert intraclass_correlation(np.array(pairs)) == pytest.approx(expected)


def test_differences_of_medians_are_first_less_second():
    assert median_difference(np.array([[5, 1], [6, 2], [70, 3]])) == 4
    assert median_gap(np.array([5, 6, 70]), np.array([2])) == 4


def test_the_interval_of_a_mean_is_about_two_standard_errors_each_way():
    values = np.random.default_rng(0).normal(size=400)
    result = estimate(np.mean, Sample.of(enumerate(values)))
    reach = 1.96 * values.std() / 20
    assert result == pytest.approx(values.mean() + np.array([0, -reach, reach]), abs=0.01)


def test_repeating_each_persons_value_does_not_narrow_the_interval():
    once = list(enumerate(np.arange(12.0) ** 2))
    assert estimate(np.mean, Sample.of(once * 5)) == pytest.approx(
        estimate(np.mean, Sample.of(once))
    )


def test_rows_with_a_missing_value_are_left_out():
    sample = Sample.of([("a", [1, math.nan]), ("b", [2, 3]), ("b", [4, 5])])
    assert (sample.values.tolist(), sample.people.tolist()) == ([[2, 3], [4, 5]], [0, 0])


def test_nothing_to_measure_is_written_as_none():
    result = estimate(np.mean, Sample.of([]))
    assert result.text() == result.percent() == "none"


def test_estimates_are_written_with_their_interval():
    assert Estimate(-0.001, -0.25, 0.5).text() == "0.00 (−0.25 to 0.50)"
    assert Estimate(0.731, 0.61, 0.84).percent() == "73% (61 to 84)"


@pytest.mark.parametrize(
    ("low", "high", "word"), [(0.1, 2, "up"), (0, 2, "unclear"), (-2, -0.1, "down")]
)
def test_a_difference_is_named_only_if_its_interval_excludes_zero(low, high, word):
    assert compare(Estimate((low + high) / 2, low, high), "up", "down", "unclear") == word
