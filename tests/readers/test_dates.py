"""Dates, times of day and their order."""

from datetime import UTC, datetime, timedelta

import pytest

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers import read
from tests.readers.files import as_csv, as_xlsx, pairs_of, plain, read_rows, said, series, wave

EVENING = datetime(2024, 3, 14, 21, 5)
OVER_MIDNIGHT = series(wave(12), datetime(2024, 3, 4, 22, 30))


@pytest.mark.parametrize(
    "written",
    [
        "2024-03-14T21:05:00.250",
        "2024-03-14T21:05+05:30",
        "2024-03-14 21:05:00 -0600",
        "2024/3/14 21:05",
        "2024:03:14:21:05",
        "2024:03:14:21:05:00",
        "2024:03:14 21:05:00",
        "14:03:2024:21:05",
        "14-03-2024 21:05 GMT+8",
        "03-14-2024 09:05 PM",
        "3/14/24 9:05 pm",
        "3/14/2024 9:05\u202fPM",
        "14/03/2024 9:05 p. m.",
        "14.3.2024 klo 21.05",
        "14/03/2024 21h05",
        "14/3/2024 9:05 μ.μ.",
        "21:05 14/03/2024",
        "2024/3/14 下午9:05",
        "2024. 3. 14. 오후 9:05",
        "2024年3月14日 21時05分",
        "٢٠٢٤/٠٣/١٤ ٩:٠٥ م",  # noqa: RUF001
        "14 Mar 2024 21:05",
        "14-Mar-24 21:05",
        "14MAR2024:21:05:00",
        "Thursday, March 14th, 2024 at 9:05 PM",
        "Thu Mar 14 21:05:00 CET 2024",
        "14. März 2024, 21:05 Uhr",
        "14 de marzo de 2024 21:05",
        "14 марта 2024 21:05",
        "20240314T210500",
        "202403142105",
        "45365.878472222",
        "45365,878472222",
    ],
)
def test_a_time_is_read_however_it_is_written(written):
    assert pairs_of(read_rows(plain([(written, 100)]))) == [(EVENING, 100)]


@pytest.mark.parametrize("per_second", [1, 1000, 10**6, 10**9])
def test_epoch_times_are_read_as_utc_and_said_to_be(per_second):
    rows = [(int(t.replace(tzinfo=UTC).timestamp()) * per_second, v) for t, v in OVER_MIDNIGHT]
    recording = read_rows(plain(rows))
    assert pairs_of(recording) == OVER_MIDNIGHT
    assert "UTC" in said(recording)


def test_twelve_am_is_midnight_and_twelve_pm_is_noon():
    recording = read_rows(plain([("3/14/2024 12:10 AM", 90), ("3/14/2024 12:10 PM", 95)]))
    assert [time.hour for time in recording.times.tolist()] == [0, 12]


def test_a_twelve_hour_clock_without_its_marker_is_refused():
    with pytest.raises(ReadError, match="12-hour clock"):
        read(as_csv(plain(series(wave(200))), dates="%Y-%m-%d %I:%M"))


@pytest.mark.parametrize("dates", ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%y/%m/%d"])
def test_with_no_day_above_twelve_the_continuous_order_is_taken(dates):
    recording = read(as_csv(plain(OVER_MIDNIGHT), dates=f"{dates} %H:%M"))
    assert pairs_of(recording) == OVER_MIDNIGHT
    assert "continuous trace" in said(recording)


def test_a_single_day_in_either_order_is_a_question_that_the_option_settles():
    content = as_csv(plain(OVER_MIDNIGHT[:4]), dates="%d/%m/%Y %H:%M")
    with pytest.raises(AmbiguousFileError) as caught:
        read(content)
    assert caught.value.option == "date_order"
    assert caught.value.choices == {
        "dmy": "day first (starting 4 March 2024)",
        "mdy": "month first (starting 3 April 2024)",
    }
    assert read(content, date_order="MDY").times[0].item() == datetime(2024, 4, 3, 22, 30)


def test_a_date_that_is_the_same_in_both_orders_is_no_question():
    assert read_rows(plain([("05/05/2024 10:00", 99)])).times[0].item() == datetime(2024, 5, 5, 10)


@pytest.mark.parametrize("dates", ["%d/%m/%Y %H:%M", "%Y-%m-%d %H:%M"])
def test_a_date_order_that_contradicts_the_file_is_refused(dates):
    with pytest.raises(ReadError, match="cannot be read month first"):
        read(as_csv(plain(series(wave(4))), dates=dates), date_order="mdy")


def test_a_file_that_mixes_both_orders_is_refused():
    days = series(wave(10))
    rows = [(t.strftime("%d/%m/%Y %H:%M"), v) for t, v in days]
    rows += [((t + timedelta(1)).strftime("%m/%d/%Y %H:%M"), v) for t, v in days[:6]]
    with pytest.raises(ReadError, match="day first and others the month"):
        read_rows(plain(rows))


@pytest.mark.parametrize("stray", ["01-01-0001 00:00", "01-01-1970 00:00", "31-02-2024 10:00", "?"])
def test_a_reading_without_a_real_date_is_skipped_and_counted(stray):
    readings = series(wave(5))
    recording = read(as_csv(plain([(stray, 77), *readings]), dates="%d-%m-%Y %H:%M"))
    assert pairs_of(recording) == readings
    assert recording.notices == ("Skipped 1 reading without a valid date and time.",)


def test_a_bare_date_among_times_is_midnight():
    rows = [(t.strftime("%Y-%m-%d %H:%M").removesuffix(" 00:00"), v) for t, v in OVER_MIDNIGHT]
    assert pairs_of(read_rows(plain(rows))) == OVER_MIDNIGHT


@pytest.mark.parametrize("first_day", [4, 11])
def test_dates_that_a_spreadsheet_exchanged_are_put_back(first_day):
    readings = series(wave(250), datetime(2024, 9, first_day, 20))
    damaged = [
        (t.replace(month=t.day, day=t.month) if t.day <= 12 else t.strftime("%d-%m-%Y %H:%M"), v)
        for t, v in readings
    ]
    recording = read(as_xlsx(plain(damaged)))
    assert pairs_of(recording) == readings
    assert "exchanged" in said(recording)


def test_days_a_month_apart_are_left_as_they_are():
    readings = series(wave(4), datetime(2024, 1, 5, 9)) + series(wave(4), datetime(2024, 2, 5, 9))
    assert pairs_of(read_rows(plain(readings))) == readings


@pytest.mark.parametrize(
    ("date", "clock"),
    [
        ("%d.%m.%Y", "%H:%M"),
        ("%m/%d/%Y", "%I:%M:%S %p"),
        ("%Y-%m-%d 00:00:00", "1899-12-30 %H:%M:%S"),
    ],
)
def test_date_and_time_may_be_in_separate_columns(date, clock):
    rows = [[t.strftime(date), t.strftime(clock), v] for t, v in OVER_MIDNIGHT]
    assert pairs_of(read_rows([["Date", "Time", "SG"], *rows])) == OVER_MIDNIGHT


def test_separate_date_and_time_may_both_be_spreadsheet_numbers():
    rows = [["Date", "Time", "Glucose"], [45365, 0.5, 100], [45365, 0.510416667, 104]]
    assert pairs_of(read_rows(rows)) == series([100, 104], datetime(2024, 3, 14, 12))


@pytest.mark.parametrize(
    ("dates", "cause"), [("%Y-%m-%d", "dates but no times"), ("%H:%M", "times of day but no dates")]
)
def test_half_a_timestamp_is_refused(dates, cause):
    with pytest.raises(ReadError, match=cause):
        read(as_csv(plain(OVER_MIDNIGHT), dates=dates))


def test_a_twelve_hour_clock_with_an_unknown_word_for_pm_is_refused():
    readings = series(wave(200))
    rows = [(f"{t:%Y-%m-%d %I:%M} {'AM' if t.hour < 12 else 'late'}", v) for t, v in readings]
    with pytest.raises(ReadError, match="12-hour clock"):
        read_rows(plain(rows))


@pytest.mark.parametrize("hours", [12, 6])
def test_a_few_values_a_day_until_noon_are_refused_as_too_few_and_not_for_their_clock(hours):
    readings = series(wave(60), datetime(2024, 3, 14), 60 * hours)
    with pytest.raises(ReadError, match="too far apart"):
        read_rows(plain([(time, value) for time, value in readings if time.hour <= 12]))


def test_readings_from_midnight_to_lunch_on_several_days_are_read():
    mornings = [pair for pair in series(wave(288), datetime(2024, 3, 14)) if pair[0].hour <= 12]
    assert pairs_of(read_rows(plain(mornings))) == mornings


@pytest.mark.parametrize("first_hour", [0, 1])
def test_a_twelve_hour_clock_is_refused_after_sorting_too(first_hour):
    rows = []
    for time, value in series(wave(200)):
        is_kept = first_hour <= time.hour <= 12
        rows.append((time if is_kept else time.replace(hour=time.hour % 12 or 12), value))
    with pytest.raises(ReadError, match="12-hour clock"):
        read_rows(plain(sorted(rows)))
