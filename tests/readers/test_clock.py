"""Lows that meet a change of the clock, from the file to the metrics and a saved analysis."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import glucopi
from glucopi import saved
from glucopi.metrics import THRESHOLDS, TimedReadings, compute_metrics, find_episodes
from glucopi.trace import whole_span
from glucopi.web.state.packing import pack, unpack
from tests.readers.files import plain, read_rows, said, wave

BERLIN, NEW_YORK = ZoneInfo("Europe/Berlin"), ZoneInfo("America/New_York")
SPRING, AUTUMN = datetime(2025, 3, 30, 1, tzinfo=UTC), datetime(2025, 10, 26, 1, tzinfo=UTC)
FLIGHT = datetime(2025, 6, 10, 16, tzinfo=UTC)


def worn(change, low_from, low_minutes, every=5, zones=(BERLIN, BERLIN)):
    """Return two days around a change, with one low from some minutes after the change."""
    minutes = range(-1440, 1440, every)
    return [
        (
            (change + timedelta(minutes=at)).astimezone(zones[at >= 0]),
            48 + at // every % 4 if 0 <= at - low_from < low_minutes else value,
        )
        for at, value in zip(minutes, wave(len(minutes)), strict=True)
    ]


def wall(time):
    return time.replace(tzinfo=None)


def minutes_ahead(time):
    return time.utcoffset() // timedelta(minutes=1)


WITH_OFFSETS = {
    "time": lambda t: [t.isoformat()],
    "local time,utc time": lambda t: [wall(t), wall(t.astimezone(UTC))],
    "time,epoch": lambda t: [wall(t), int(t.timestamp())],
    "time,offset": lambda t: [wall(t), t.isoformat()[-6:]],
    "time,utc offset": lambda t: [wall(t), minutes_ahead(t)],
    "time,tz": lambda t: [wall(t), minutes_ahead(t) / 60],
    "time,time zone": lambda t: [wall(t), t.tzinfo.key],
}
CHANGES = {
    "spring": (SPRING, -60, 150, (BERLIN, BERLIN)),
    "autumn": (AUTUMN, -30, 150, (BERLIN, BERLIN)),
    "west": (FLIGHT, 60, 180, (BERLIN, NEW_YORK)),
    "east": (FLIGHT, -90, 180, (NEW_YORK, BERLIN)),
}


def read_worn(pairs, headings="time", **options):
    rows = [[*WITH_OFFSETS[headings](time), value] for time, value in pairs]
    return read_rows([[*headings.split(","), "glucose (mg/dL)"], *rows], **options)


def read_local(pairs):
    return read_rows(plain([(wall(time), value) for time, value in pairs]))


def lows(recording):
    found = find_episodes(recording)
    return [
        (low.kind, (low.end - low.start).seconds // 60) for low in found if "very" not in low.kind
    ]


def assert_one_low(recording, minutes):
    assert (np.diff(recording.times) > np.timedelta64(0, "s")).all()
    assert lows(recording) == [("low", minutes), ("extended_low", minutes)]
    metrics = compute_metrics(recording, whole_span(recording))
    assert metrics.very_low_percent == pytest.approx(100 * minutes / 2880)
    assert (metrics.episodes.low, metrics.episodes.extended_low) == (1, 1)


@pytest.mark.parametrize("headings", WITH_OFFSETS)
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize(("every", "order"), [(5, 1), (15, -1)])
def test_a_file_that_gives_offsets_is_counted_in_real_time(headings, change, every, order):
    moment, low_from, minutes, zones = CHANGES[change]
    pairs = worn(moment, low_from, minutes, every, zones)
    recording = read_worn(pairs[::order], headings)
    assert_one_low(recording, minutes)
    assert find_episodes(recording)[0].start == next(wall(t) for t, value in pairs if value < 54)
    assert len(recording.breaks) == 1


@pytest.mark.parametrize("change", [SPRING, AUTUMN])
def test_utc_times_in_a_named_zone_are_counted_in_real_time(change):
    pairs = worn(change, -30, 150, zones=(UTC, UTC))
    assert_one_low(read_worn(pairs, time_zone="Europe/Berlin"), 150)


@pytest.mark.parametrize(
    ("change", "zone"),
    [
        (SPRING, BERLIN),
        (SPRING, ZoneInfo("Europe/Lisbon")),
        (datetime(2025, 3, 9, 10, tzinfo=UTC), ZoneInfo("America/Los_Angeles")),
        (datetime(2024, 10, 5, 16, tzinfo=UTC), ZoneInfo("Australia/Melbourne")),
    ],
)
@pytest.mark.parametrize("every", [5, 15])
def test_local_times_that_skip_the_spring_hour_keep_a_low_whole(change, zone, every):
    recording = read_local(worn(change, -75, 150, every, (zone, zone)))
    assert_one_low(recording, 150)
    assert "summer time" in said(recording)


def test_a_clock_that_is_put_forward_by_hand_that_morning_keeps_a_low_whole():
    winter, summer = ZoneInfo("Etc/GMT-1"), ZoneInfo("Etc/GMT-2")
    assert_one_low(
        read_local(worn(SPRING + timedelta(hours=7), -75, 150, 5, (winter, summer))), 150
    )


@pytest.mark.parametrize("day", [(9, 7), (10, 5), (4, 25), (3, 9), (3, 30)])
@pytest.mark.parametrize(("every", "missing"), [(5, 12), (15, 4)])
def test_an_hour_missed_at_noon_is_a_gap_although_some_zone_changed_that_day(day, every, missing):
    pairs = worn(datetime(2025, *day, 12, tzinfo=UTC), 0, 0, every, (UTC, UTC))
    noon = len(pairs) // 2
    recording = read_local(pairs[:noon] + pairs[noon + missing :])
    assert (recording.notices, len(recording.clock_offsets)) == ((), 0)


def test_an_hour_missed_within_a_low_is_a_gap_on_the_day_that_few_zones_change():
    pairs = worn(datetime(2025, 9, 7, 12, tzinfo=UTC), -75, 210, zones=(UTC, UTC))
    recording = read_local(pairs[:288] + pairs[300:])
    assert (lows(recording), recording.notices) == ([("low", 75), ("low", 75)], ())


def test_an_hour_that_is_missing_on_any_other_night_is_a_gap():
    pairs = worn(SPRING + timedelta(days=7), -75, 210)
    recording = read_local(pairs[:288] + pairs[300:])
    assert (lows(recording), recording.notices) == ([("low", 75), ("low", 75)], ())


@pytest.mark.parametrize("every", [5, 15])
@pytest.mark.parametrize(
    ("change", "zones", "low_from", "minutes", "day"),
    [(AUTUMN, (BERLIN, BERLIN), 0, 45, "26 Oct"), (FLIGHT, (BERLIN, NEW_YORK), 60, 180, "10 Jun")],
)
def test_without_offsets_a_low_in_repeated_time_is_named(
    change, zones, low_from, minutes, day, every
):
    recording = read_local(worn(change, low_from, minutes, every, zones))
    assert lows(recording) == []
    named = f"48 mg/dL (2.7 mmol/L), is in {minutes // every} readings left out on {day} 2025"
    assert named in said(recording)
    assert "Low glucose" not in said(read_local(worn(change, 0, 0, every, zones)))


def test_a_device_on_home_time_that_fills_a_gap_does_not_move_the_clock():
    pairs = worn(FLIGHT, 0, 0, zones=(NEW_YORK, NEW_YORK))
    mixed = [(t.astimezone(BERLIN) if 100 <= at < 103 else t, v) for at, (t, v) in enumerate(pairs)]
    assert read_worn(mixed).times.tolist() == [wall(time) for time, _ in pairs]


def test_repeated_readings_stay_with_their_days_and_their_time_of_day():
    recording = read_worn(worn(FLIGHT, 60, 180, zones=(BERLIN, NEW_YORK)))
    midnight = np.datetime64("2025-06-11T00:00:00")
    assert lows(recording.between(recording.times[0], midnight))[0] == ("low", 180)
    assert recording.between(midnight, recording.times[-1]).repeated is None
    readings = TimedReadings.of(recording)
    parts = [readings.where(readings.hours // 6 == part) for part in range(3)]
    shares = [part.shares(THRESHOLDS[recording.unit]) for part in parts]
    assert [one.of("below_target_percent") for one in shares] == [0, 0, 25]


def test_real_time_survives_saving_and_the_apps_store():
    recording = read_worn(worn(FLIGHT, 60, 180, zones=(BERLIN, NEW_YORK)))
    assert "trace leaves out 72 readings" in said(recording)
    opened = glucopi.load(saved.to_bytes(glucopi.analyze(recording, region=False)))
    assert_one_low(opened.recording, 180)
    assert_one_low(unpack(pack(recording)), 180)


@pytest.mark.parametrize("spelling", [str, str.upper])
def test_tidepools_offsets_are_counted_in_real_time(spelling):
    rows = [
        ["cbg", time.astimezone(UTC).isoformat(), minutes_ahead(time), "mg/dL", value]
        for time, value in worn(AUTUMN, -30, 150)
    ]
    recording = read_rows([spelling("type,time,timezoneOffset,units,value").split(","), *rows])
    assert_one_low(recording, 150)
    assert recording.breaks.tolist() == [datetime(2025, 10, 26, 3)]
