"""Find where a sensor stops reporting, and put the readings beyond its range at that limit.

A file seldom says what the limits are. Most sensors share the usual ones. A narrower limit counts
only for a device whose readings show it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glucopi.common.arrays import MINUTE, Bools, Floats, Indices, Times
from glucopi.readers.cells.values import Beyond
from glucopi.readers.merge.runs import in_runs_of, runs_of
from glucopi.trace import DECIMALS, PER_MMOL_L, Recording, Unit


@dataclass(frozen=True)
class SensorRange:
    """Where the sensors behind a format stop reporting, in mg/dL.

    Attributes:
        ceilings: In rising order; a maker's models differ in theirs.
        narrower: Limits of some models only, which count where the readings show them.
    """

    floor: float = 40
    ceilings: tuple[float, ...] = (400, 500)
    narrower: tuple[float, ...] = ()


_LINGO, _STELO, _NEWER_MEDTRONIC_FLOOR = (55, 200), (70, 250), 50
ANY_SENSOR = SensorRange(narrower=(_NEWER_MEDTRONIC_FLOOR, *_LINGO, *_STELO))

# These are in mg/dL, like the limits.
_BETWEEN_LIMITS = 100
"""Every floor is below this, and every ceiling above."""
_ROUNDING = 0.5
"""A value this near a limit is at it. Converted to mmol/L and back, 40 has become 39.6."""
_PAST = 0.95
"""A value more than this beyond a supposed limit, such as the next whole number, disproves it."""
_CODE_SLACK = 2
"""Some apps write 39 and 401 for a reading beyond the usual limits."""
_JUST_INSIDE = 5.5
"""The five whole numbers next to a limit, with which the count at the limit is compared."""

RESTING_READINGS = 3
"""Glucose seldom gives the same value so many times in a row, unless it is beyond a limit."""
_NEAR_SHARE, _NEAR_TIME = 0.3, 20 * MINUTE
"""A reading this near a limit shows that a word in the next one, such as Low, means that limit."""
_MOST_NAMED_LIMITS = 10
"""More than any real file has. It bounds the work on a file with a limit in every cell."""


class _Readings(NamedTuple):
    """One device's readings in order of time. ``numbers`` is NaN where a cell has only a word."""

    times: Times
    numbers: Floats
    sides: NDArray[np.int8]


def place_beyond(
    times: Times,
    numbers: Floats,
    sides: NDArray[np.int8],
    device: Indices,
    limits: SensorRange,
    unit: Unit,
) -> tuple[Floats, Bools]:
    """Give readings such as "Low" their sensor's limit as their value.

    Returns:
        The values, NaN where the side is unknown, and which are at a narrower limit than usual.
    """
    usual_floor, usual_ceiling = _usual_limits(numbers, limits, unit)
    rounding = _from_mg_dl(_ROUNDING, unit)
    values = numbers.copy() if sides.any() else numbers
    at_narrower = np.zeros(len(numbers), dtype=bool)
    for rows in _rows_of_each(device, times):
        own = _Readings(times[rows], numbers[rows], sides[rows])
        floor, ceiling = _narrower_limits(own, limits, unit)
        if floor:
            at_narrower[rows] |= own.numbers <= floor + rounding
        if ceiling:
            at_narrower[rows] |= own.numbers >= ceiling - rounding
        if own.sides.any():
            values[rows] = _with_words_placed(own, floor or usual_floor, ceiling or usual_ceiling)
    return values, at_narrower


def at_narrower_limit(recording: Recording) -> Bools:
    """Mark the readings at a limit narrower than the usual ones, as in a plain table's."""
    is_low = recording.values < _as_shown(_BETWEEN_LIMITS, recording.unit)
    nearer_side = np.where(is_low, Beyond.BELOW, Beyond.ABOVE)
    sides = np.where(recording.out_of_range, nearer_side, Beyond.NO)
    numbers = np.where(recording.out_of_range, np.nan, recording.values)
    device = np.zeros(len(recording), dtype=np.intp)
    return place_beyond(recording.times, numbers, sides, device, ANY_SENSOR, recording.unit)[1]


def find_clipped(values: Floats, limits: SensorRange, unit: Unit) -> Bools:
    """Mark the values of a trace that are at one of the usual limits.

    A trace that goes past a limit may be of several sensors, so it is clipped where it rests there.
    """
    rounding, slack = _from_mg_dl(_ROUNDING, unit), _from_mg_dl(_CODE_SLACK, unit)
    lowest, highest = values.min(), values.max()
    clipped = np.zeros(len(values), dtype=bool)
    for limit in (limits.floor, *limits.ceilings):
        clipped |= in_runs_of(RESTING_READINGS, abs(values - _as_shown(limit, unit)) <= rounding)
    floor = _as_shown(limits.floor, unit)
    if floor - slack <= lowest <= floor + rounding:
        clipped |= values <= floor + rounding
    for limit in limits.ceilings:
        ceiling = _as_shown(limit, unit)
        # 500 mg/dL is 27.75 mmol/L, which some apps round up and others down.
        least = min(ceiling, _as_shown(limit - _ROUNDING, unit)) - rounding
        if least <= highest <= ceiling + slack:
            clipped |= values >= min(highest, ceiling)
    return clipped


def _from_mg_dl(mg_dl: float, unit: Unit) -> float:
    return mg_dl * (PER_MMOL_L[unit] / PER_MMOL_L["mg/dL"])


def _as_shown(mg_dl: float, unit: Unit) -> float:
    """Convert a limit, and round it as a sensor's app does."""
    return round(_from_mg_dl(mg_dl, unit), DECIMALS[unit])


def _rows_of_each(device: Indices, times: Times) -> list[Indices] | list[slice]:
    """Return each device's rows in order of time."""
    if not device.any() and (times[1:] >= times[:-1]).all():
        return [slice(None)]  # which spares a large file a copy of each column
    order = np.lexsort((times, device))
    return np.split(order, np.flatnonzero(np.diff(device[order])) + 1)


def _usual_limits(numbers: Floats, limits: SensorRange, unit: Unit) -> tuple[float, float]:
    """Return the format's floor and ceiling, or the file's own extremes where it goes past them."""
    floor = float(np.fmin.reduce(numbers, initial=_as_shown(limits.floor, unit)))
    highest = float(np.fmax.reduce(numbers, initial=floor))
    ceilings = (_as_shown(limit, unit) for limit in limits.ceilings)
    slack = _from_mg_dl(_CODE_SLACK, unit)
    return floor, next((ceiling for ceiling in ceilings if highest <= ceiling + slack), highest)


def _narrower_limits(
    own: _Readings, limits: SensorRange, unit: Unit
) -> tuple[float | None, float | None]:
    """Return the floor and the ceiling that a device shows; None where it has the usual one."""
    floor = _shown_limit(own, Beyond.BELOW, limits, unit)
    ceiling = _shown_limit(own, Beyond.ABOVE, limits, unit)
    # A device that shows one limit of a Lingo or a Stelo, and stays within both, is such a sensor.
    # So it has the other limit too, even if too few readings reach that to show it.
    past = _from_mg_dl(_PAST, unit)
    for model in (_LINGO, _STELO) if limits.narrower else ():
        low, high = (_as_shown(limit, unit) for limit in model)
        shows_one = floor == low or ceiling == high
        if shows_one and not ((own.numbers < low - past) | (own.numbers > high + past)).any():
            floor, ceiling = max(floor or low, low), min(ceiling or high, high)
    return floor, ceiling


def _shown_limit(own: _Readings, side: Beyond, limits: SensorRange, unit: Unit) -> float | None:
    """Return the narrowest limit on one side that a device never passes and gives a sign of."""
    # Multiplied by this, a value that is further out is larger, below the range as well as above.
    outward = 1 if side == Beyond.ABOVE else -1
    known = [_as_shown(mg, unit) for mg in limits.narrower if outward * (mg - _BETWEEN_LIMITS) > 0]
    named = np.unique(own.numbers[(own.sides == side) & np.isfinite(own.numbers)])
    narrowest_first = sorted({*known, *named[:_MOST_NAMED_LIMITS].tolist()}, reverse=outward < 0)
    farthest = np.fmax.reduce(outward * own.numbers)
    for limit in narrowest_first:
        # The readings rule a limit out by passing it, and cannot show one that they are far from.
        room = outward * limit - farthest
        is_possible = -_from_mg_dl(_PAST, unit) <= room <= _NEAR_SHARE * limit
        if is_possible and _gives_sign_of(own, limit, side, unit):
            return float(limit)
    return None


def _gives_sign_of(own: _Readings, limit: float, side: Beyond, unit: Unit) -> bool:
    """Tell whether a device names a limit, rests on it, or has a word such as Low close to it."""
    inside = limit - own.numbers if side == Beyond.ABOVE else own.numbers - limit
    at_limit = inside <= _from_mg_dl(_ROUNDING, unit)
    if (at_limit & (own.sides == side)).any():
        return True
    # A limit collects all that lies beyond it, so it outnumbers the values just inside it.
    just_inside = ~at_limit & (inside <= _from_mg_dl(_JUST_INSIDE, unit))
    if at_limit.sum() > just_inside.sum() and in_runs_of(RESTING_READINGS, at_limit).any():
        return True
    return bool((inside[_beside_word(own, side)] <= _NEAR_SHARE * limit).any())


def _beside_word(own: _Readings, side: Beyond) -> Bools:
    """Mark the readings just before and after a word that may mean beyond one side."""
    if not own.sides.any():
        return np.zeros(len(own.sides), dtype=bool)
    is_word = np.isnan(own.numbers) & ((own.sides == side) | (own.sides == Beyond.EITHER))
    is_near = np.diff(own.times) <= _NEAR_TIME
    before = np.append(is_word[1:] & is_near, False)
    after = np.append(False, is_word[:-1] & is_near)
    return np.asarray(before | after)


def _with_words_placed(own: _Readings, floor: float, ceiling: float) -> Floats:
    """Return the numbers, with a limit for each word whose side is given or can be seen."""
    values, is_word = own.numbers.copy(), np.isnan(own.numbers)
    values[is_word & (own.sides == Beyond.BELOW)] = floor
    values[is_word & (own.sides == Beyond.ABOVE)] = ceiling
    # "Out of range" names no side, so it gets the limit that the readings around it are near.
    for start, stop in runs_of(np.isnan(values)):
        neighbours = [
            values[outside]
            for outside, end in ((start - 1, start), (stop, stop - 1))
            if 0 <= outside < len(values) and abs(own.times[outside] - own.times[end]) <= _NEAR_TIME
        ]
        for limit in (floor, ceiling):
            if neighbours and all(abs(value / limit - 1) <= _NEAR_SHARE for value in neighbours):
                values[start:stop] = limit
    return values
