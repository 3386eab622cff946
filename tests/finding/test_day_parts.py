import numpy as np
import pytest

import glucopi
from glucopi.finding import day_parts
from tests.builders import HILL, example_analysis, period_of

TALL, LOW = (5, 7, 10, 11, 9, 7, 5), [3.5] * 6
STEP = (5, 8, 11, 13, 14, 13.5, 13, 12.6, 12.5, 12.5, 12.6, 12.8, 13, 13.1, 11, 8, 6)


def three_days(shapes, more=()):
    daily = {96 * day + first: shape for day in range(3) for first, shape in shapes.items()}
    return period_of(daily | dict(more), length=288)


def test_each_part_has_its_own_peaks_and_its_own_time_low_and_high():
    morning, midday, evening, night = day_parts(three_days({4: LOW, 32: TALL, 76: HILL}))
    assert morning[3:10] == pytest.approx((3, 0, 6, 90, 6, 0, 100 / 24))
    assert (evening.peaks, evening.typical_rise_mmol_l, evening.typical_minutes) == (3, 3.5, 105)
    assert midday[3:10] == (0, 0, None, None, None, 0, 0)
    assert night.below_range_percent == 25


def test_a_peak_counts_where_its_summit_is():
    assert [part.peaks for part in day_parts(period_of({46: HILL}))] == [0, 1, 0, 0]


def test_a_part_with_no_readings_has_no_figures():
    night = day_parts(period_of({32: HILL}, missing=range(24)))[3]
    assert (night.below_range_percent, night.above_range_percent) == (None, None)


def test_the_largest_rise_counts_even_if_it_was_left_out():
    midday = day_parts(three_days({32: TALL, 76: HILL}, {50: STEP}))[1]
    assert (midday.peaks, midday.largest_rise_mmol_l) == (0, 9)


def test_the_released_shares_keep_the_standard_range_in_pregnancy():
    morning = day_parts(three_days({32: HILL}).for_patient("pregnancy"))[0]
    assert morning.above_range_percent == 0
    assert morning.above_target_percent == pytest.approx(100 / 24)


def test_the_api_gives_both_tables_and_they_add_up_to_the_whole():
    analysis = example_analysis()
    parts, meals = map(analysis.to_pandas, ("day_parts", "meals"))
    assert parts["peaks"].sum() == analysis.delay.peaks
    assert parts["below_range_percent"].mean() == pytest.approx(
        analysis.metrics.below_range_percent, abs=0.2
    )
    assert np.array_equal(meals["time"], analysis.recording.meals)
    assert meals["rise_mmol_l"].median() == pytest.approx(2, abs=0.4)
    with pytest.raises(glucopi.GlucopiError, match="day_parts, meals"):
        analysis.to_pandas("lunch")
