"""Repeated times: clock changes, second phones and second sensors."""

import random
from datetime import datetime, timedelta
from itertools import accumulate, permutations

import numpy as np
import pytest

from tests.readers.files import (
    SERIAL,
    libre_readings,
    libreview,
    lingo,
    pairs_of,
    plain,
    read_rows,
    said,
    series,
    wave,
)

NIGHT = datetime(2024, 10, 27, 0, 0)
HOUR = timedelta(hours=1)


def later(pairs, **shift):
    return [(time + timedelta(**shift), value) for time, value in pairs]


def largest_unbroken_step(recording):
    unbroken = ~np.isin(recording.times[1:], recording.breaks)
    return np.abs(np.diff(recording.values))[unbroken].max()


def test_rows_in_no_order_are_sorted_without_a_notice():
    readings = series(wave(200))
    recording = read_rows(plain(random.Random(0).sample(readings, 200)))
    assert (pairs_of(recording), recording.notices) == (readings, ())


def test_exact_repeats_are_merged_and_counted():
    readings = series(wave(20))
    recording = read_rows(plain(readings + readings[5:9]))
    assert pairs_of(recording) == readings
    assert recording.notices == ("Merged 4 readings that the file repeats exactly.",)


@pytest.mark.parametrize("minutes", [5, 15])
@pytest.mark.parametrize("lag_seconds", [0, 2, 60])
@pytest.mark.parametrize("arrange", [list, sorted, lambda pairs: pairs[::-1]])
def test_the_doubled_autumn_hour_keeps_its_first_pass_and_then_breaks(
    minutes, lag_seconds, arrange
):
    count = 180 // minutes
    before = series(range(200, 200 - count, -1), NIGHT, minutes)
    after = later(
        series(range(120, 120 - count, -1), NIGHT + 2 * HOUR, minutes), seconds=lag_seconds
    )
    recording = read_rows(plain(arrange(before + after)))
    assert pairs_of(recording) == before + after[count // 3 :]
    assert recording.breaks.tolist() == [after[count // 3][0]]


@pytest.mark.parametrize(("zones", "jump"), [(("+02:00", "+01:00"), -1), (("+01:00", "+02:00"), 1)])
def test_a_change_of_offset_is_a_break(zones, jump):
    before = series([100] * 36, NIGHT, 5)
    after = series([100] * 36, NIGHT + (3 + jump) * HOUR, 5)
    parts = zip((before, after), zones, strict=True)
    recording = read_rows(lingo([(t.isoformat() + z, v) for part, z in parts for t, v in part]))
    assert recording.breaks.tolist() == [NIGHT + max(3 + jump, 3) * HOUR]
    assert len(recording) == (60 if jump < 0 else 72)


def test_readings_exported_again_in_another_time_zone_count_once():
    readings = series(wave(100), NIGHT, 5)
    home = [(f"{time.isoformat()}-05:00", value) for time, value in readings]
    away = [(f"{time.isoformat()}+01:00", value) for time, value in later(readings, hours=6)]
    recording = read_rows(lingo(away) + lingo(home))
    assert (pairs_of(recording), len(recording.breaks)) == (readings, 0)


@pytest.mark.parametrize("lag", [0, 1, 2, 5, 7, 8, 13])
@pytest.mark.parametrize("second_serial", [SERIAL, "another"])
def test_two_sensors_at_different_levels_never_zigzag(lag, second_serial):
    old = series(wave(60))
    new = later(series(wave(100, level=160))[40:], minutes=lag)
    rows = libre_readings(old) + libre_readings(new, serial=second_serial)
    recording = read_rows(libreview(sorted(rows, key=lambda row: row[2])))
    assert pairs_of(recording)[:60] == old
    assert pairs_of(recording)[-39:] == new[-39:]
    assert recording.breaks.tolist() == [recording.times[60].item()]


@pytest.mark.parametrize("lag", [0, 1, 7])
def test_two_unnamed_sensors_from_start_to_end_give_one_of_them(lag):
    one = series(wave(300))
    recording = read_rows(plain(sorted(one + later(series(wave(300, 140)), minutes=lag))))
    assert pairs_of(recording) == one


@pytest.mark.parametrize("lag", range(5))
@pytest.mark.parametrize(("old_minutes", "new_minutes"), [(15, 5), (5, 15)])
def test_a_slow_and_a_fast_unnamed_sensor_never_zigzag(lag, old_minutes, new_minutes):
    old = series([100] * (1200 // old_minutes), minutes=old_minutes)
    new = later(series([130] * (1200 // new_minutes), minutes=new_minutes), hours=10, minutes=lag)
    recording = read_rows(plain(sorted(old + new)))
    assert largest_unbroken_step(recording) == 0
    assert np.count_nonzero(np.diff(recording.values)) == 1


def test_a_gap_in_one_of_two_unnamed_sensors_is_not_a_false_peak():
    one, other = series([100] * 40), later(series([160] * 40), minutes=2)
    recording = read_rows(plain(sorted(one[:20] + one[21:] + other)))
    assert largest_unbroken_step(recording) == 0


def test_a_second_phone_on_the_same_sensor_fills_gaps_without_a_break():
    readings = series(wave(60))
    rows = libre_readings(readings[:20] + readings[30:]) + libre_readings(
        readings[15:35], serial="b"
    )
    recording = read_rows(libreview(rows))
    assert (pairs_of(recording), len(recording.breaks)) == (readings, 0)


def test_a_second_phone_a_minute_later_adds_no_turn_to_the_curve():
    first = series([100] * 30 + list(range(100, 200, 10)) + [200] * 30)
    second = [(time, value + 3) for time, value in later(first[25:38], minutes=1)]
    recording = read_rows(libreview(libre_readings(first) + libre_readings(second, serial="b")))
    assert set(first) < set(pairs_of(recording)) < set(first + second)
    assert (np.diff(recording.values) >= 0).all()


def test_a_second_phone_over_days_does_not_count_them_twice():
    first = series(wave(700))
    second = later(first[100:300], minutes=1)
    recording = read_rows(libreview(libre_readings(first) + libre_readings(second, serial="b")))
    assert pairs_of(recording) == first


@pytest.mark.parametrize(("level", "breaks"), [(104, 0), (150, 1)])
def test_a_handover_without_overlap_breaks_only_at_a_different_level(level, breaks):
    readings = series([100] * 8 + [level] * 8)
    rows = libre_readings(readings[:8]) + libre_readings(readings[8:], serial="b")
    recording = read_rows(libreview(rows))
    assert (pairs_of(recording), len(recording.breaks)) == (readings, breaks)


@pytest.mark.parametrize("counts", [(100, 100), (100, 6), (6, 100)])
def test_both_cadences_in_one_file_keep_every_reading(counts):
    slow = series(wave(counts[0]))
    fast = series(wave(counts[1]), slow[-1][0] + timedelta(minutes=5), 5)
    readings = slow + fast + series(wave(30), fast[-1][0] + timedelta(minutes=15))
    recording = read_rows(libreview(libre_readings(readings)))
    assert (pairs_of(recording), recording.notices) == (readings, ())


@pytest.mark.parametrize("minutes", [1, 2, 3, 5, 10, 15, 60])
def test_any_cadence_with_missing_readings_and_long_gaps_is_kept_whole(minutes):
    chance = random.Random(minutes)
    readings = [pair for pair in series(wave(400), minutes=minutes) if chance.random() > 0.2]
    readings += later(readings, days=500)
    recording = read_rows(plain(readings))
    assert (pairs_of(recording), recording.notices) == (readings, ())


def meals(count, level):
    """Return mg/dL values that rise faster than two sensors differ."""
    return [level + [0, 0, 0, 0, 0, 25, 55, 70, 45, 20, 5][i % 11] for i in range(count)]


@pytest.mark.parametrize("lag", [0, 1])
def test_two_unnamed_sensors_stay_apart_through_steep_peaks(lag):
    one, other = series(meals(200, 90)), later(series(meals(200, 105)), minutes=lag)
    recording = read_rows(plain(sorted(one + other)))
    assert (pairs_of(recording), len(recording.breaks)) == (one, 0)


@pytest.mark.parametrize("arrange", [list, sorted])
def test_the_same_values_a_minute_later_cause_no_break(arrange):
    first = series(meals(200, 90))
    recording = read_rows(plain(arrange(first + later(first[50:80], minutes=1))))
    assert set(first) <= set(pairs_of(recording))
    assert len(recording.breaks) == 0


def test_an_export_pasted_twice_reads_as_it_does_once():
    first = series(wave(100))
    rows = libre_readings(first) + libre_readings(later(first[20:40], minutes=1), serial="b")
    assert pairs_of(read_rows(libreview(rows + rows))) == pairs_of(read_rows(libreview(rows)))


@pytest.mark.parametrize("missing", range(22, 33))
def test_a_reading_missed_by_one_of_two_unnamed_sensors_is_not_taken_from_the_other(missing):
    one, other = series(meals(60, 90)), series(meals(60, 105))
    del one[missing]
    recording = read_rows(plain(sorted(one + other)))
    assert (pairs_of(recording), len(recording.breaks)) == (one, 0)


def test_two_unnamed_sensors_that_miss_a_reading_in_turn_leave_no_spike():
    one, other = series([90] * 60), later(series([120] * 60), minutes=1)
    del one[30], other[31]
    assert set(read_rows(plain(sorted(one + other))).values) == {90}


def with_spot_readings(readings):
    chance = random.Random(0)
    return [
        (
            time + timedelta(minutes=chance.randint(3, 11)),
            value + chance.randint(-18, 18),
        )
        for time, value in chance.sample(readings[:-1], len(readings) // 12)
    ]


@pytest.mark.parametrize("arrange", [list, sorted])
def test_unmarked_scans_are_left_out_without_a_break(arrange):
    steps = random.Random(0).choices([14, 15, 16], [1, 10, 1], k=600)
    times = [NIGHT + timedelta(minutes=at) for at in accumulate(steps)]
    readings = list(zip(times, meals(600, 90), strict=True))
    recording = read_rows(plain(arrange(readings + with_spot_readings(readings))))
    assert pairs_of(recording) == readings
    assert recording.notices == (
        "Left out 50 readings off the sensor's regular step, such as scans.",
    )


@pytest.mark.parametrize("minutes", [-12, -10, -3, 3, 10, 12])
def test_a_scan_at_either_end_does_not_move_the_trace(minutes):
    readings = series(wave(60))
    scan = later([readings[0 if minutes < 0 else -1]], minutes=minutes)
    assert pairs_of(read_rows(plain(sorted(readings + scan)))) == readings


@pytest.mark.parametrize("seed", range(3))
def test_scans_at_any_minute_of_a_fast_sensor_leave_no_gap_or_break(seed):
    chance, readings = random.Random(seed), series(wave(1000), minutes=5)
    scans = [
        (time + timedelta(minutes=chance.randint(1, 4)), value + chance.randint(-12, 12))
        for time, value in chance.sample(readings[:-1], 80)
    ]
    recording = read_rows(plain(sorted(readings + scans)))
    assert (len(recording), len(recording.breaks)) == (len(readings), 0)
    # A scan may stand in for the reading that is a minute from it.
    off_step = recording.times - np.array([time for time, _ in readings], dtype="datetime64[s]")
    assert np.abs(off_step).max() <= np.timedelta64(1, "m")


def test_scans_that_an_unknown_word_marks_are_left_out_too():
    readings = series(meals(300, 90))
    rows = [(*pair, "automaattinen") for pair in readings]
    rows += [(*pair, "luettu") for pair in with_spot_readings(readings)]
    recording = read_rows([["time", "glucose", "type"], *sorted(rows)])
    assert (pairs_of(recording), len(recording.breaks)) == (readings, 0)


@pytest.mark.parametrize("order", list(permutations([1, 5, 15])))
@pytest.mark.parametrize("length", [6, 40])
def test_a_sensor_that_changes_its_interval_keeps_every_reading(order, length):
    steps = [step for step in order * 4 for _ in range(length)]
    times = [NIGHT + timedelta(minutes=at) for at in accumulate(steps)]
    readings = list(zip(times, wave(len(times)), strict=True))
    recording = read_rows(plain(readings))
    assert (pairs_of(recording), recording.notices) == (readings, ())


@pytest.mark.parametrize("lag", [0, 10, 50, 100, 140, -50, 230])
@pytest.mark.parametrize("heading", ["device", None])
@pytest.mark.parametrize("count", [60, 600])
def test_a_sensor_that_two_devices_upload_counts_once_and_each_fills_the_others_gaps(
    lag, heading, count
):
    readings = series(wave(count), minutes=5)
    pump = [pair for at, pair in enumerate(readings) if at % 50 not in (7, *range(20, 29))]
    phone = [pair for at, pair in enumerate(readings) if at % 50 not in (14, *range(36, 44))]
    rows = [(*pair, "pump") for pair in pump]
    rows += [(*pair, "phone") for pair in later(phone, seconds=lag)]
    width = 3 if heading == "device" else 2
    recording = read_rows([row[:width] for row in [["time", "glucose", heading], *sorted(rows)]])
    assert len(recording.breaks) == 0
    if lag == 230 or (lag > 90 and heading != "device"):
        # The devices are so far out of step that a reading may be lost where they take turns.
        assert len(recording) == pytest.approx(count, rel=0.05)
    else:
        assert recording.values.tolist() == wave(count)
    assert "Left out" in said(recording) or "Merged" in said(recording)


def test_two_uploads_of_one_sensor_do_not_break_a_steep_rise():
    readings = series(meals(60, 90))
    rows = [(*pair, "pump") for pair in readings[:28]]
    rows += [(*pair, "phone") for pair in later(readings[10:], seconds=50)]
    recording = read_rows([["time", "glucose", "device"], *rows])
    assert (recording.values.tolist(), len(recording.breaks)) == (meals(60, 90), 0)


@pytest.mark.parametrize("words", [("logged", "tapped"), (7, 3), ("", "x")])
@pytest.mark.parametrize("scans_a_reading", [0.1, 0.9])
def test_scans_of_an_unknown_type_never_stand_in_for_readings(words, scans_a_reading):
    chance, whole = random.Random(0), series(meals(300, 90))
    readings = whole[:100] + whole[110:]
    rows = [(*pair, words[0]) for pair in readings]
    rows += [
        (time + timedelta(seconds=chance.choice([-70, 0, 45, 100, 400])), value + 2, words[1])
        for time, value in chance.sample(whole, int(scans_a_reading * 300))
    ]
    recording = read_rows([["time", "glucose (mg/dL)", "Entry"], *sorted(rows)])
    assert (pairs_of(recording), len(recording.breaks)) == (readings, 0)
    assert f"Skipped {len(rows) - len(readings)} rows of a type" in said(recording)


def test_a_column_of_trends_is_no_column_of_types():
    readings = series(meals(300, 90))
    trends = random.Random(0).choices(["flat", "up", "down"], [20, 1, 1], k=300)
    rows = [(*pair, trend) for pair, trend in zip(readings, trends, strict=True)]
    recording = read_rows([["time", "glucose (mg/dL)", "Entry"], *rows])
    assert (pairs_of(recording), recording.notices) == (readings, ())
