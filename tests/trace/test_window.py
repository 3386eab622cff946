from datetime import date, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import glucopi
from glucopi.common.errors import AnalysisError
from glucopi.trace.window import (
    Window,
    choose_window,
    coverage,
    default_window,
    parse_day,
    wear_periods,
    window_holding,
)
from tests.builders import day, days, joined, meal_days, recording, worn
from tests.shared_data import EXPORTS, needs_shared


def test_the_default_is_the_latest_14_days():
    assert default_window(worn(0, 29)) == days(16, 29)


def test_a_shorter_recording_is_taken_whole():
    assert default_window(worn(0, 5)) == days(0, 5)


@pytest.mark.parametrize(("readings", "expected"), [(479, days(0, 13)), (480, days(40, 44))])
def test_later_days_are_taken_once_they_hold_five_days_of_readings(readings, expected):
    later = recording([5] * readings, first_day=40)
    assert default_window(joined(worn(0, 13), later)) == expected


def test_the_default_moves_on_past_every_later_sensor():
    assert default_window(joined(worn(0, 13), worn(40, 48), worn(90, 95))) == days(90, 95)


def test_good_days_before_a_fortnight_too_sparse_to_analyse_are_the_default_everywhere():
    readings = joined(meal_days(0, 3), worn(20, 33, every=60))
    analysis = glucopi.analyze(readings, region=False)
    assert analysis.window == days(0, 3)
    assert analysis.notices[0].endswith("They are too sparse to analyse.")


@pytest.mark.parametrize(("readings", "is_said"), [(47, False), (48, True)])
def test_twelve_hours_of_newer_readings_are_said_of_default_days_only(readings, is_said):
    both = joined(meal_days(0, 13), recording([5] * readings, first_day=40))
    default, chosen = (glucopi.analyze(both, end=end, region=False) for end in (None, day(13)))
    assert ("12 hours of readings, up to 12 Apr 2025" in default.notices[0]) is is_said
    assert "newer" not in " ".join(chosen.notices)


def test_with_no_fortnight_covered_the_one_with_most_data_is_taken():
    assert default_window(joined(worn(0, 5), worn(40, 42))) == days(0, 5)


def test_a_faster_sensor_does_not_count_as_more_data():
    assert default_window(joined(worn(0, 5), worn(40, 42, every=5))) == days(0, 5)


def test_stray_readings_decades_away_change_neither_window_nor_periods():
    past, future = (recording([5], first_day=offset) for offset in (-20_000, 30_000))
    readings = joined(past, worn(0, 6), future)
    assert default_window(readings) == days(0, 6)
    assert wear_periods(readings) == (days(0, 6),)
    assert choose_window(readings, start=day(2)) == days(2, 6)
    assert choose_window(readings, end=day(2)) == days(0, 2)


def test_both_given_days_are_included():
    window = choose_window(worn(0, 9), "2025-03-05", "2025-03-07")
    assert (window, window.days) == (days(2, 4), 3)


def test_one_given_day_runs_to_the_other_end_of_the_recording():
    assert choose_window(worn(0, 29), start=day(2)) == days(2, 29)
    assert choose_window(worn(0, 29), end=day(20)) == days(0, 20)


def test_empty_days_at_the_ends_are_left_off():
    assert choose_window(worn(0, 3), "0001-01-01", "9999-12-31") == days(0, 3)


@pytest.mark.parametrize(
    ("start", "end", "reason"),
    [
        (day(3), day(1), "first day is after the last"),
        (day(50), None, "runs from 3 Mar to 12 Mar 2025"),
        (None, day(-1), "no readings on those days"),
        ("03/05/2025", None, "YYYY-MM-DD"),
        ("2025-02-30", None, "not a date"),
    ],
)
def test_unusable_days_get_a_reason(start, end, reason):
    with pytest.raises(AnalysisError, match=reason):
        choose_window(worn(0, 9), start, end)


def test_a_recording_without_readings_gets_a_reason():
    with pytest.raises(AnalysisError, match="no readings"):
        choose_window(recording([]))


@pytest.mark.parametrize(
    "given_day",
    [
        " 2025-03-05 ",
        "2025-03-05T23:59",
        datetime(2025, 3, 5, 8),
        np.datetime64("2025-03-05T08:00"),
    ],
)
def test_a_day_may_be_given_with_a_time(given_day):
    assert parse_day(given_day) == date(2025, 3, 5)


def test_continuous_wear_is_cut_into_fortnights_from_its_end():
    assert wear_periods(worn(0, 32)) == (days(0, 4), days(5, 18), days(19, 32))


def test_one_sensor_is_one_period_and_the_same_as_the_default_window():
    sensor = recording([5] * 1344, first_day=0.5)
    assert wear_periods(sensor) == (default_window(sensor),) == (days(1, 14),)


def test_two_days_without_readings_end_a_period_and_one_does_not():
    readings = joined(worn(0, 2), worn(4, 6), worn(9, 11))
    assert wear_periods(readings) == (days(0, 6), days(9, 11))


def test_a_recording_too_short_to_analyse_still_has_its_period():
    assert wear_periods(recording([5, 6])) == (days(0, 0),)


@settings(max_examples=40)
@given(st.sets(st.integers(0, 60), min_size=1))
def test_periods_never_overlap_or_exceed_14_days_and_reach_the_last_day(worn_days):
    periods = wear_periods(joined(*(worn(number, number) for number in sorted(worn_days))))
    assert all(period.days <= 14 for period in periods)
    assert all(periods[n].last < periods[n + 1].first for n in range(len(periods) - 1))
    assert periods[-1].last == day(max(worn_days))


@pytest.mark.parametrize(
    ("needed", "expected"),
    [
        (days(60, 61), days(54, 67)),
        (days(45, 46), days(40, 53)),
        (days(53, 54), days(53, 66)),
        (days(2, 3), days(0, 9)),
        (days(8, 41), days(8, 41)),
    ],
)
def test_the_window_around_some_days_is_a_wear_period_or_the_fullest_that_holds_them(
    needed, expected
):
    assert window_holding(joined(worn(0, 9), worn(40, 67)), needed) == expected


def test_coverage_is_the_share_of_the_window_with_readings():
    assert coverage(joined(worn(0, 0), worn(2, 3, every=5)), days(0, 3)) == 0.75


def test_a_window_names_its_year_once_unless_it_has_two():
    assert str(days(0, 0)) == "3 Mar 2025"
    assert str(days(0, 13)) == "3 Mar to 16 Mar 2025"
    assert str(Window(date(2024, 12, 25), date(2025, 1, 7))) == "25 Dec 2024 to 7 Jan 2025"


@needs_shared
def test_a_multi_year_export_opens_on_its_last_period_and_offers_every_year():
    readings = glucopi.read(EXPORTS / "libreview_en_mgdl_us12h_clinic_multiyear.csv")
    periods = wear_periods(readings)
    assert default_window(readings) == periods[-1] == Window(date(2021, 7, 28), date(2021, 8, 10))
    assert {period.first.year for period in periods} == {2018, 2019, 2020, 2021}
    assert all(coverage(readings, period) > 0.5 for period in periods)
