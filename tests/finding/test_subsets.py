from dataclasses import replace
from datetime import date

import pytest

from glucopi import AnalysisError
from glucopi.finding import subsets
from tests.builders import example_analysis


def test_a_fortnight_is_split_after_its_seventh_day_and_each_week_has_its_own_score():
    period = example_analysis("typical").period
    (*_, first, score), (*_, second, other) = subsets.by_half(period)
    assert first[-1].top.date() < date(2025, 3, 24) <= second[0].top.date()
    assert score.peaks + other.peaks == period.score.peaks
    assert (
        score.interval[1] - score.interval[0] > period.score.interval[1] - period.score.interval[0]
    )


def test_a_half_with_no_peak_is_named():
    period = example_analysis("typical").period
    with pytest.raises(AnalysisError, match="Week 2"):
        subsets.by_half(replace(period, candidates=period.candidates[:9]))


def test_each_peak_is_left_out_once_but_never_the_only_one():
    a, b, c = example_analysis("typical").peaks[:3]
    assert subsets.leave_one_out((a, b, c)) == {a: (b, c), b: (a, c), c: (a, b)}
    assert subsets.leave_one_out((a,)) == {}
