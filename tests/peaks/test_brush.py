import random
from datetime import timedelta

import numpy as np
import pytest

import glucopi
from glucopi.analysis import open_window
from glucopi.common.errors import AnalysisError
from glucopi.peaks.brush import brush_peak, parse_time
from tests.builders import HILL, at, example_analysis, peak, period_of
from tests.shared_data import EXPORTS, needs_shared

TALL = (5.0, 7.0, 10.0, 12.0, 10.0, 7.5, 6.0, 5.0)


@pytest.mark.parametrize(("first", "last"), [(40, 47), (30, 60), (42, 44), (42.9, 43.1), (50, 38)])
def test_any_span_over_the_summit_snaps_to_the_feet(first, last):
    assert brush_peak(period_of({40: HILL}), at(first), at(last)) == peak(HILL, 40)


def test_an_exact_span_is_kept_to_the_nearest_sample():
    brushed = brush_peak(period_of({40: HILL}), at(40.8), at(49.2), exact=True)
    assert brushed == peak((*HILL[1:], 5, 5), 41)


def test_of_two_whole_peaks_the_taller_is_taken():
    assert brush_peak(period_of({30: HILL, 40: TALL}), at(28), at(50)) == peak(TALL, 40)


def test_a_span_that_just_reaches_a_taller_neighbour_still_means_the_whole_peak():
    period = period_of({40: HILL, 48: TALL})
    assert brush_peak(period, at(39), at(51), chosen=[peak(TALL, 48)]) == peak(HILL, 40)


def test_a_notch_near_the_top_does_not_cut_the_peak_down_to_its_cap():
    notched = (5, 6.5, 8, 9.3, 9.2, 8.7, 8.7, 8.7, 9.2, 9.5, 9.2, 8.7, 8.6, 8.6, 8.9, 8.9, 7, 5)
    assert brush_peak(period_of({40: notched}), at(39), at(58)) == peak(notched, 40)


def test_two_marked_summits_of_one_meal_are_taken_together():
    double = (5, 7, 9.5, 10, 9, 7.3, 7, 7, 7.8, 8.5, 8, 6.5, 5)
    assert brush_peak(period_of({40: double}), at(40), at(52)) == peak(double, 40)


def test_a_peak_on_a_slope_of_many_hours_is_taken_as_marked():
    rise, fall = np.linspace(5, 8, 30), np.linspace(8, 5, 30)
    period = period_of({10: (*rise, 10, 12, 10, *fall)})
    brushed = brush_peak(period, at(39), at(43))
    assert brushed.glucose_mmol_l == (8, 10, 12, 10, 8)


def test_a_gentle_lead_in_of_hours_is_not_added_to_a_whole_marked_peak():
    period = period_of({20: (*np.linspace(5, 6, 24), 8, 10, 8, 6, 5.5, 5)})
    assert brush_peak(period, at(43), at(47)).glucose_mmol_l == (6, 8, 10, 8, 6)


def test_a_span_that_slips_into_a_gap_after_a_whole_peak_gives_that_peak():
    period = period_of({40: HILL}, missing=range(49, 60))
    assert brush_peak(period, at(39), at(53)) == peak(HILL, 40)
    with pytest.raises(AnalysisError, match="gap"):
        brush_peak(period, at(39), at(53), exact=True)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("first", "last", "reason"),
    [
        (2, 8, "barely rises"),
        (10, 12, "slope but no summit"),
        (14, 17, "slope but no summit"),
        (30, 37, "gap"),
        (62, 66, "gap"),
        (53, 64, "gap"),
        (80, 87, "sensor was at its upper limit"),
        (200, 210, "outside the analysed days, 3 Mar 2025"),
        (90, 110, "outside the analysed days"),
    ],
)
def test_a_span_that_is_no_usable_peak_gets_a_reason(first, last, reason, exact):
    shapes = {10: HILL, 30: HILL, 55: HILL, 80: HILL}
    period = period_of(shapes, missing=[33, 34, *range(60, 70)], clipped=[83])
    with pytest.raises(AnalysisError, match=reason):
        brush_peak(period, at(first), at(last), exact=exact)


@pytest.mark.parametrize(("first", "last", "reason"), [(42, 43, "too short"), (20, 53, "8 hours")])
def test_an_exact_span_must_last_from_half_an_hour_to_eight(first, last, reason):
    with pytest.raises(AnalysisError, match=reason):
        brush_peak(period_of({40: HILL}), at(first), at(last), exact=True)


def test_sensor_noise_is_not_a_peak():
    with pytest.raises(AnalysisError, match="barely rises"):
        brush_peak(period_of({40: (5, 5.2, 5.4, 5.2, 5)}), at(38), at(46))


def test_a_chosen_peak_cannot_be_chosen_again():
    with pytest.raises(AnalysisError, match="already chosen at Mon 3 Mar 10:45"):
        brush_peak(period_of({40: HILL}), at(41), at(45), chosen=[peak(HILL, 40)])


def test_two_peaks_may_share_a_foot():
    period = period_of({40: HILL, 47: HILL})
    brushed = brush_peak(period, at(47), at(54), exact=True, chosen=[peak(HILL, 40)])
    assert brushed == peak(HILL, 47)


@pytest.mark.parametrize(
    "text", ["2025-03-03 08", "2025-03-03 08:00", "2025-03-03 08:00:00.4821", "2025-03-03T08:00+09"]
)
def test_a_time_is_read_as_wall_clock_at_any_precision(text):
    assert parse_time(text) == np.datetime64("2025-03-03T08:00:00")


@pytest.mark.parametrize("text", ["breakfast", "", None, 8.5, np.datetime64("NaT", "s")])
def test_anything_else_is_not_a_time(text):
    with pytest.raises(AnalysisError, match="not a time"):
        parse_time(text)


@pytest.mark.parametrize(("exact", "fewest_peaks"), [(False, 60), (True, 25)])
def test_any_span_gives_a_peak_with_a_summit_or_a_reason(exact, fewest_peaks):
    period, chance = example_analysis().period, random.Random(0)
    peaks = 0
    for _ in range(100):
        first = chance.uniform(1300, 2720)
        start, end = at(first), at(first + chance.uniform(0, 50))
        try:
            brushed = brush_peak(period, start, end, exact=exact)
        except AnalysisError:
            continue
        peaks += 1
        assert brushed.start < brushed.top < brushed.end
        assert brushed.start < end
        assert start < brushed.end
        assert brushed.width_minutes <= 480
    assert fewest_peaks <= peaks < 100


@needs_shared
@pytest.mark.parametrize(
    "name", ["libreview_en_mgdl_us12h_7weeks.csv", "clarity_en_mgdl_high_low_dst.csv"]
)
def test_a_sloppy_span_around_a_real_candidate_gives_that_candidate(name):
    period = open_window(glucopi.read(EXPORTS / name))
    slip = timedelta(minutes=30)
    assert len(period.candidates) > 10
    for candidate in period.candidates:
        assert brush_peak(period, candidate.start - slip, candidate.end + slip) == candidate
        assert brush_peak(period, candidate.top - slip / 2, candidate.top + slip / 2) == candidate


@pytest.mark.parametrize("name", ["typical", "slow-recovery"])
def test_a_brush_over_a_candidates_own_span_gives_that_candidate(name):
    period = example_analysis(name).period
    assert len(period.candidates) > 10
    brushed = [brush_peak(period, one.start, one.end) for one in period.candidates]
    assert tuple(brushed) == period.candidates
