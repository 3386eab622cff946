import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glucopi.finding import fit_average, suggest
from tests.builders import example_analysis, peak
from tests.control.test_fit import NEVER_LOWERED


def tents(shapes):
    """A peak for each (steps up, steps down, height, starting level), one after another."""
    return [
        peak(np.interp(range(up + down + 1), [0, up, up + down], [0, rise, 0]) + level, 30 * n)
        for n, (up, down, rise, level) in enumerate(shapes)
    ]


def suggest_peaks(candidates):
    return suggest.suggest_peaks({one: fit_average([one], 1) for one in candidates}, 1)


def of_widths(*steps):
    return tents((2, width - 2, 3, 5) for width in steps)


shapes = st.tuples(st.integers(2, 8), st.integers(2, 12), st.floats(1, 6), st.floats(4, 8))


@pytest.mark.parametrize("count", range(6))
def test_up_to_five_alike_candidates_are_all_taken(count):
    candidates = of_widths(*[8] * count)
    assert suggest_peaks(candidates) == tuple(candidates)


@pytest.mark.parametrize(
    ("widths", "chosen"),
    [
        ((5, 6, 7, 8, 10), [5, 6, 7, 8, 10]),
        ((5, 6, 7, 8, 20), [5, 6, 7, 8]),
        ((4, 9, 10, 11), [9, 10, 11]),
    ],
)
def test_fewer_peaks_are_taken_sooner_than_peaks_of_unequal_width(widths, chosen):
    assert [one.width_minutes // 15 for one in suggest_peaks(of_widths(*widths))] == chosen


def test_three_are_taken_even_if_no_three_are_of_comparable_width():
    assert len(suggest_peaks(of_widths(4, 4, 9, 20))) == 3


@settings(max_examples=20)
@given(st.lists(shapes, min_size=3, max_size=25).map(tents))
def test_any_three_or_more_candidates_give_three_to_five_in_order_of_time(candidates):
    chosen = suggest_peaks(candidates)
    assert 3 <= len(chosen) <= 5
    assert list(chosen) == [one for one in candidates if one in chosen]


@pytest.mark.parametrize("name", ["typical", "slow-recovery"])
def test_the_suggested_peaks_land_near_the_all_peaks_point(name):
    analysis = example_analysis(name)
    assert math.dist(analysis.fit.point, analysis.delay.point) < 0.04


def test_a_good_fit_goes_before_a_nearer_poor_one(monkeypatch):
    analysis = example_analysis()
    fit_averages = suggest.fit_averages

    def spoil_the_nearest(choices, sigma):
        fits = zip(choices, fit_averages(choices, sigma), strict=True)
        return [replace(f, mismatch=0.07 if peaks == analysis.peaks else 0.06) for peaks, f in fits]

    monkeypatch.setattr(suggest, "fit_averages", spoil_the_nearest)
    chosen = suggest.suggest_peaks(analysis.period.fitted, analysis.sigma_mmol_l)
    assert len(chosen) == 5
    assert chosen != analysis.peaks


def test_if_no_average_has_indicators_the_nearest_single_peak_is_taken(monkeypatch):
    period = example_analysis().period
    monkeypatch.setattr(suggest, "fit_averages", lambda choices, _: [None] * len(choices))
    nearest = min(
        period.fitted, key=lambda p: math.dist(period.fitted[p].point, period.score.point)
    )
    assert suggest.suggest_peaks(period.fitted, period.sigma_mmol_l) == (nearest,)


def test_peaks_without_indicators_are_not_suggested():
    assert suggest_peaks([peak(NEVER_LOWERED)]) == ()
