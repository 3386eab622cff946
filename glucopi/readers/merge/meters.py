"""Tell finger pricks from a sensor's readings by their times, where no heading or type does."""

import numpy as np

from glucopi.common.arrays import Bools, Floats, Indices, Times
from glucopi.common.errors import ReadError
from glucopi.readers.merge.runs import in_runs_of
from glucopi.readers.merge.steps import FAR

_FINGER_PRICKS = (
    "The file holds no sensor readings: its values are too far apart, like finger pricks or scans. "
    "Open the export, or the sheet, that has a value every 5 or 15 minutes."
)
# Fewer values than this say too little about how they were taken.
_FEWEST_TO_JUDGE = 5
_MOST_FROM_A_METER = 100_000


def from_sensor(times: Times, meters: Indices | None) -> Bools:
    """Mark the values of the devices that report as a sensor does, or refuse if none does.

    ``meters`` numbers each value's device, in a file where some of them may be meters.
    """
    if meters is None and not _FEWEST_TO_JUDGE <= len(times) <= _MOST_FROM_A_METER:
        return np.ones(len(times), dtype=bool)
    device = np.zeros(len(times), dtype=np.intp) if meters is None else meters
    seconds = times.astype(np.int64) + FAR * device
    order = np.argsort(seconds, kind="stable")
    continuous_values = np.bincount(device[order], _is_continuous(seconds[order]))
    is_sensor = 3 * continuous_values > np.bincount(device)
    if not is_sensor.any():
        raise ReadError(_FINGER_PRICKS)
    marked: Bools = is_sensor[device]
    return marked


def _is_continuous(seconds: Floats) -> Bools:
    """Mark the rows that come as a sensor's do: four or more in a row, at short or even steps.

    A short step is at most 20 minutes. An even one is as long as its neighbour, up to an hour.
    """
    steps = np.diff(seconds) / 60
    is_even = np.abs(np.diff(steps, prepend=0)) <= 1
    is_even[:-1] |= is_even[1:]
    is_step = (steps <= 20) | (is_even & (steps <= 61))
    # A meter's value is often logged again within a minute or two, so a run must also last.
    run = np.cumsum(~is_step)
    minutes_of_run = np.bincount(run, np.where(is_step, steps, 0))
    is_step &= minutes_of_run[run] >= 15
    is_step = in_runs_of(3, is_step)
    marked: Bools = np.append(is_step, False) | np.append(False, is_step)
    return marked
