"""Two series that disagree for days: the trace follows one, and the result says so."""

import math
from datetime import datetime, timedelta

import numpy as np
import pytest

import glucopi
from glucopi import saved
from glucopi.finding import data_cautions
from tests.readers.files import libre_readings, libreview, pairs_of, plain, read_rows, said, series

MIDNIGHT, A_DAY = datetime(2024, 3, 14), 288


def curve(days, level, period, lag=0, swing=50):
    """Return mg/dL readings every 5 minutes. Two of other periods cross again and again."""
    values = [round(level + swing * math.sin(at / period)) for at in range(days * A_DAY)]
    return series(values, MIDNIGHT + timedelta(minutes=lag), 5)


def without(readings, *gaps):
    return [pair for at, pair in enumerate(readings) if not any(at in gap for gap in gaps)]


def mean_of(readings):
    mean = np.mean([value for _, value in readings])
    return f"{mean:.0f} mg/dL ({mean / 18.016:.1f} mmol/L)"


GAPS = {
    "none": ([], []),
    "single readings": ([[300], [700]], [[400], [701]]),
    "in the first": ([range(300, 330), range(700, 900)], []),
    "in turn": ([range(300, 330), range(800, 820)], [range(500, 560)]),
    "in both, and the second is back sooner": ([range(300, 400)], [range(320, 380)]),
    "over a day": ([range(600, 1000)], []),
    "at the end": ([range(1650, 1728)], []),
}


@pytest.mark.parametrize("gaps", GAPS)
@pytest.mark.parametrize("lag", [1, 2])
@pytest.mark.parametrize("arrange", [sorted, list, lambda pairs: sorted(pairs)[::-1]])
def test_the_trace_keeps_to_one_series_through_gaps_and_crossings(gaps, lag, arrange):
    one = without(curve(6, 130, 9), *GAPS[gaps][0])
    other = without(curve(6, 170, 14, lag), *GAPS[gaps][1])
    recording = read_rows(plain(arrange(one + other)))
    assert (pairs_of(recording), len(recording.breaks)) == (one, 0)
    assert "two series that disagree" in said(recording)
    assert "may mix" not in said(recording)


def test_a_jump_towards_the_other_series_does_not_exchange_the_two():
    one = series([120] * 400 + [88] * 400, MIDNIGHT, 5)
    other = series([90] * 400 + [125] * 400, MIDNIGHT + timedelta(minutes=1), 5)
    assert pairs_of(read_rows(plain(sorted(one + other)))) == one


def test_two_series_that_both_pass_the_autumn_hour_twice_stay_apart():
    def put_back(readings):
        return readings[:500] + [(t - timedelta(hours=1), value) for t, value in readings[500:]]

    one, other = curve(4, 100, 9, swing=20), curve(4, 220, 14, lag=1)
    recording = read_rows(plain(put_back(one) + put_back(other)))
    assert (recording.values.max(), len(recording)) == (120, len(one) - 12)


def test_a_slow_series_beside_a_fast_one_is_named_too():
    one, other = curve(6, 130, 9), curve(2, 220, 14, lag=2)[::3]
    recording = read_rows(libreview(libre_readings(one) + libre_readings(other, serial="b")))
    assert pairs_of(recording) == one
    assert mean_of(other) in said(recording)


def test_a_named_sensor_that_disagrees_does_not_fill_a_gap():
    one, other = without(curve(4, 130, 9), range(500, 560)), curve(4, 190, 9)[1:]
    recording = read_rows(libreview(libre_readings(one) + libre_readings(other, serial="b")))
    assert pairs_of(recording) == one
    assert "may mix" not in said(recording)


def test_a_sensor_that_agrees_fills_a_gap_and_raises_no_caution():
    one, other = without(curve(4, 130, 9), range(500, 560)), curve(4, 137, 9, lag=1)
    recording = read_rows(plain(sorted(one + other)))
    assert len(recording) == len(other)
    assert "two series" not in said(recording)


@pytest.mark.parametrize(("hours", "is_said"), [(12, False), (48, True)])
def test_the_next_sensor_takes_over_after_an_overlap(hours, is_said):
    old, new = curve(5, 110, 9), curve(10, 190, 9, lag=1)[5 * A_DAY - 12 * hours :]
    recording = read_rows(plain(sorted(old + new)))
    assert pairs_of(recording) == old + new[12 * hours :]
    assert ("two series" in said(recording)) == is_said


def test_unnamed_series_at_the_same_minutes_are_said_to_be_hard_to_tell_apart():
    recording = read_rows(plain(sorted(curve(3, 130, 9) + curve(3, 170, 14))))
    assert "the trace may mix them" in said(recording)


def test_a_low_in_the_series_that_is_left_out_is_named_with_the_means():
    recording = read_rows(plain(sorted(curve(3, 170, 9) + curve(3, 100, 14, lag=1))))
    assert "That one goes down to 50 mg/dL (2.8 mmol/L)." in recording.notices[0]


def test_both_means_stand_beside_the_result_of_those_days_and_outlast_saving():
    one, other = curve(20, 130, 9), curve(4, 190, 14, lag=1)
    recording = read_rows(plain(sorted(one + other)))
    caution = (
        "From 2024-03-14 to 2024-03-17 the file holds two series that disagree. The one read has a "
        f"mean of {mean_of(one[: len(other)])}, the one left out {mean_of(other)}. "
        "Check whose they are, and export each alone."
    )
    during = glucopi.analyze(recording, start="2024-03-17", end="2024-03-20", region=False)
    assert caution in during.cautions
    assert caution in glucopi.load(saved.to_bytes(during)).cautions
    in_short = "The file holds two series that disagree, and only one was read."
    assert in_short in data_cautions(during.period, with_figures=False)
    later = glucopi.analyze(recording, start="2024-03-18", end="2024-03-21", region=False)
    assert "two series" not in " ".join(later.cautions)
