"""Convert between two clocks: a trace is drawn on the wearer's, and durations need real time."""

from dataclasses import replace

import numpy as np

from glucopi.common.arrays import MINUTE, Floats, Times
from glucopi.common.wording import count
from glucopi.trace.recording import Recording, Repeated

_LONGEST_WAIT = 7 * MINUTE
"""Just under half of the slowest sensor's step."""


def minus_offsets(times: Times, minutes: Floats) -> Times:
    """Return the times that a clock shows which is some minutes behind."""
    earlier: Times = times - np.round(60 * minutes).astype("timedelta64[s]")
    return earlier


def on_wall_clock(steady: Recording, offsets: Floats) -> Recording:
    """Move readings from a steady clock to the wearer's, which is ``offsets`` minutes ahead.

    The trace breaks where the clock changes. Of a time that is passed twice it keeps the first
    pass, and the second becomes the recording's ``repeated`` readings. Meals and doses stay put.
    """
    times, change = minus_offsets(steady.times, -offsets), np.diff(offsets)
    is_break = np.isin(steady.times, steady.breaks)
    if not change.any():
        return replace(steady, times=times, breaks=times[is_break])
    # After a setback the trace goes on half a step past the time that it had reached, or the two
    # passes could have readings seconds apart.
    wait = np.minimum(np.diff(steady.times) // 2, _LONGEST_WAIT)
    reached = np.maximum.accumulate(np.where(change < 0, times[:-1] + wait, times[:-1]))
    is_kept = np.append(True, times[1:] > reached)
    is_break = is_break[is_kept][1:] | (np.diff(offsets[is_kept]) != 0)
    columns = (times, offsets, steady.values, steady.out_of_range, steady.clipped)
    return replace(
        steady,
        times=times[is_kept],
        clock_offsets=offsets[is_kept],
        values=steady.values[is_kept],
        out_of_range=steady.out_of_range[is_kept],
        clipped=steady.clipped[is_kept],
        breaks=times[is_kept][1:][is_break],
        repeated=None if is_kept.all() else Repeated._make(part[~is_kept] for part in columns),
    )


def in_real_time(recording: Recording) -> tuple[Recording, Times]:
    """Return all readings, the repeated ones too, on a steady clock; and their wall-clock times."""
    if not len(recording.clock_offsets):
        return recording, recording.times
    # The trace is put in the form of the repeated readings, so that the two can be joined.
    trace = Repeated(
        recording.times,
        recording.clock_offsets,
        recording.values,
        recording.out_of_range,
        recording.clipped,
    )
    parts = [trace, recording.repeated] if recording.repeated else [trace]
    every = Repeated._make(map(np.concatenate, zip(*parts, strict=True)))
    times = minus_offsets(every.times, every.clock_offsets)
    order = np.argsort(times, kind="stable")
    # A change of the clock is no break in real time.
    is_break = np.isin(recording.times[1:], recording.breaks)
    is_break &= np.diff(recording.clock_offsets) == 0
    steady = replace(
        recording,
        times=times[order],
        values=every.values[order],
        out_of_range=every.out_of_range[order],
        clipped=every.clipped[order],
        breaks=times[1 : len(recording)][is_break],
        clock_offsets=np.array([]),
        repeated=None,
    )
    return steady, every.times[order]


def repeated_notice(recording: Recording) -> list[str]:
    """Say what became of the repeated readings, if there are any."""
    if recording.repeated is None:
        return []
    return [
        f"The trace leaves out {count(len(recording.repeated.times), 'reading')} where the clock "
        "was put back. The glucose figures and episodes count them."
    ]
