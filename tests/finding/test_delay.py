import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from glucopi.finding.delay import score_points

delays = st.lists(st.floats(-2, 2).map(lambda d: round(d, 3)), min_size=5, max_size=60)


def score_of(values):
    return score_points([(0.0, value) for value in values])


def limited(limit):
    return SimpleNamespace(healthy_limit=limit)


def test_a_score_worked_by_hand():
    # Of 0, 1, 2, 3 and 10 the ends go. Winsorised they are 1, 1, 2, 3, 3, whose variance is 1.
    score = score_points([(1, 4), (0, 10), (2, 3), (5, 5), (3, 5)])
    assert (score.point, score.score, score.peaks, score.kept) == ((2, 4), 2, 5, (0, 2, 4))
    assert score.standard_error == pytest.approx(math.sqrt(4 / 6))
    reach = 2.919986 * math.sqrt(4 / 6)  # Student's tables, 2 degrees of freedom
    assert score.interval == pytest.approx((2 - reach, 2 + reach))


@given(delays)
def test_the_score_is_scipys_trimmed_mean(values):
    assert score_of(values).score == pytest.approx(stats.trim_mean(values, 0.2), abs=1e-12)


@pytest.mark.parametrize(("peaks", "kept"), [(1, 1), (4, 4), (5, 3), (9, 7), (10, 6), (15, 9)])
def test_a_fifth_is_set_aside_at_each_end_and_an_interval_needs_five(peaks, kept):
    score = score_of(range(peaks))
    assert (len(score.kept), score.interval is None) == (kept, peaks < 5)


def test_no_peak_gives_no_score():
    assert score_points([]) is None


def test_in_a_tie_the_earlier_peak_sorts_first():
    assert score_points([(n, n) for n in range(5)]).point == (2, 2)
    assert score_of([0, 0, 1, 1, 1]).kept == (1, 2, 3)


def test_the_interval_holds_the_true_score_nine_times_in_ten():
    samples = np.random.default_rng(0).normal(0.3, 0.4, (2000, 30))
    held = [low < 0.3 < high for low, high in (score_of(row).interval for row in samples)]
    assert np.mean(held) == pytest.approx(0.9, abs=0.025)


def test_the_verdict_follows_the_whole_interval_and_touching_is_too_close():
    score = score_of([0, 1, 2, 3, 10])
    low, high = score.interval
    verdicts = [
        score.against(limited(limit)).verdict for limit in (low - 1e-9, low, high, high + 1e-9, 99)
    ]
    assert verdicts == ["outside", "too close to call", "too close to call", "inside", "inside"]
    assert [
        score.against(limited(limit)).inside_percent for limit in (low, 2, high)
    ] == pytest.approx([5, 50, 95])


def test_without_scatter_the_side_is_certain_and_with_four_peaks_there_is_none():
    assert [score_of([1] * 5).against(limited(limit)).inside_percent for limit in (0, 2)] == [
        0,
        100,
    ]
    few = score_of([1] * 4).against(limited(0))
    assert (few.verdict, few.inside_percent) == ("too few peaks", None)
