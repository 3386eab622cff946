"""Make a Recording of a table whose layout is known."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from glucopi.common.arrays import Bools, Floats, Indices, Times, no_times
from glucopi.common.errors import ReadError
from glucopi.common.wording import name_a_few
from glucopi.readers.cells.dates import resolve_times
from glucopi.readers.cells.time_columns import timestamps_of
from glucopi.readers.cells.units import (
    POSSIBLE,
    in_one_unit,
    refuse_change_of_unit,
    settle_unit,
    stated_unit,
)
from glucopi.readers.cells.values import Beyond, looks_like_date, parse_glucose
from glucopi.readers.cells.vocabulary import SENSORS
from glucopi.readers.insulin import collect_doses
from glucopi.readers.layout import Layout
from glucopi.readers.limits import find_clipped, place_beyond
from glucopi.readers.merge.clock import (
    MOST_MINUTES_AHEAD,
    filled_from_nearest,
    given_offsets,
    spring_offsets,
    without_brief_changes,
)
from glucopi.readers.merge.meters import from_sensor
from glucopi.readers.merge.overlaps import Trace, merge
from glucopi.readers.merge.scans import typed_as_scans
from glucopi.readers.messages import EXPORT_AGAIN, NO_READINGS, in_both_units, notice
from glucopi.readers.options import Options
from glucopi.readers.people.choose import find_people, rows_of_person
from glucopi.trace import (
    DECIMALS,
    LOW_BELOW,
    UTC_NOTICE,
    Recording,
    Unit,
    from_mmol_l,
    minus_offsets,
    name_limits,
    on_wall_clock,
    repeated_notice,
    to_mmol_l,
    two_series_opening,
)

_MOST_DAYS_NAMED = 3
_SPRING_HOUR = "An hour that is missing when summer time begins was not counted as a gap."


@dataclass(frozen=True)
class _Cells:
    """The parsed time and glucose of every row of the table."""

    times: Times
    offsets: NDArray[np.float32]
    numbers: Floats
    sides: NDArray[np.int8]

    @property
    def has_value(self) -> Bools:
        marked: Bools = np.isfinite(self.numbers) | (self.sides != Beyond.NO)
        return marked


def assemble(layout: Layout, options: Options) -> Recording:
    """Parse, check and merge the readings, and say what was done to them."""
    cells, on_dates = _parse(layout, options)

    # Each step narrows the rows, until only one person's sensor readings are left.
    is_own, on_person = _choose_person(layout, cells, options.person)
    rows, on_unusable = _usable_rows(layout, cells, is_own)
    rows, on_scans = _without_scans(layout, cells.times, rows)
    rows, on_meters = _without_finger_pricks(layout, cells.times, rows)

    cells, unit, on_unit = _with_unit(layout, cells, rows, options.unit)
    _refuse_split_decimals(layout, rows, unit)
    rows, values, at_limit, on_values = _possible_values(layout, cells, rows, unit)
    recording, on_merging = _one_trace(layout, cells, rows, values, at_limit, unit)
    recording, on_doses = _with_logs(recording, layout, cells, is_own)

    on_utc = [UTC_NOTICE] if recording.is_utc else []
    notices = (
        *layout.notices,
        *on_dates,
        *on_utc,
        *on_person,
        *on_unit,
        *on_unusable,
        *on_scans,
        *on_meters,
        *on_values,
        *on_merging,
        *on_doses,
        *_trace_notices(recording),
    )
    return replace(recording, notices=notices)


def _with_unit(
    layout: Layout, cells: _Cells, rows: Indices, given: Unit | None
) -> tuple[_Cells, Unit, list[str]]:
    """Settle the unit. Where each row names its own, the numbers are first brought to one."""
    stated = layout.unit
    if layout.units is not None:
        numbers, stated = in_one_unit(cells.numbers, layout.units, rows)
        cells = replace(cells, numbers=numbers)
    stated = stated or stated_unit(layout.table, layout.glucose, rows)
    unit, notices = settle_unit(cells.numbers[rows], stated, given)
    return cells, unit, notices


def _with_logs(
    recording: Recording, layout: Layout, cells: _Cells, is_own: Bools
) -> tuple[Recording, list[str]]:
    """Add the meals, doses and changes of the clock that the table logs beside the readings."""
    own = is_own & ~np.isnat(cells.times)
    meals, meal_grams = _meals(layout, cells.times, own)
    doses, notices = collect_doses(layout.insulin, own, cells.times, cells.offsets, layout.devices)
    logged = replace(
        recording,
        breaks=_breaks(recording, layout, cells.times, own),
        meals=meals,
        meal_grams=meal_grams,
        insulin=np.unique(doses.times),
        insulin_doses=doses,
    )
    return logged, notices


def _one_trace(
    layout: Layout, cells: _Cells, rows: Indices, values: Floats, at_limit: Bools, unit: Unit
) -> tuple[Recording, list[str]]:
    """Merge the readings in real time, as far as it is known, and put them on the wall clock."""
    times = cells.times[rows]
    offsets = given_offsets(layout, rows, times, cells.offsets[rows])
    steady = times if offsets is None else minus_offsets(times, offsets)
    trace = merge(
        steady.view(np.int64).astype(float),
        to_mmol_l(values, unit),
        _devices(layout, rows),
        layout.has_bursts,
    )
    notices = [
        *_name_disputes(trace, times, values, unit),
        *_merge_notices(trace),
        *_name_lows(times[trace.unseen], values[trace.unseen], unit),
    ]
    kept = trace.rows
    steady = steady[kept]
    if offsets is not None:
        offsets = without_brief_changes(offsets[kept], steady)
    else:
        offsets = spring_offsets(steady, values[kept] < LOW_BELOW[unit])
        if offsets is not None:
            steady = minus_offsets(steady, offsets)
            notices.append(_SPRING_HOUR)
    out_of_range = cells.sides[rows[kept]] != Beyond.NO
    recording = Recording(
        times=steady,
        values=values[kept],
        unit=unit,
        format=layout.format,
        out_of_range=out_of_range,
        clipped=find_clipped(values[kept], layout.limits, unit) | at_limit[kept] | out_of_range,
        breaks=steady[1:][trace.breaks[1:]],
        simulated=layout.simulated,
        source=layout.source,
        sensor=layout.sensor or _sensor_named(layout, rows[kept]),
        is_utc=bool((cells.offsets[rows] == 0).all()) and layout.format != "lingo",
    )
    if offsets is not None:
        recording = on_wall_clock(recording, offsets)
    return recording, notices


def _parse(layout: Layout, options: Options) -> tuple[_Cells, list[str]]:
    parsed = np.fromiter(map(parse_glucose, layout.glucose.labels), dtype="f8,i1")
    numbers, sides = parsed["f0"][layout.glucose.codes], parsed["f1"][layout.glucose.codes]
    if layout.out_of_range is not None:
        sides[layout.out_of_range & np.isnan(numbers) & (sides == Beyond.NO)] = Beyond.EITHER
    timestamps = timestamps_of(layout.time, layout.clock)
    cells = _Cells(no_times(), timestamps.offset, numbers, sides)
    # Checked first, so that nobody is asked about the dates of a file that is of no use.
    _refuse_spoilt_values(layout, cells)
    if not (layout.readings & cells.has_value).any():
        raise ReadError(NO_READINGS)
    dated = resolve_times(timestamps, options.date_order, layout.date_order)
    cells = replace(cells, times=dated.times)
    if layout.offsets is None:
        return cells, list(dated.notices)
    cells, borrowed = _in_local_time(cells, layout.offsets, layout.readings, options)
    return cells, [*dated.notices, *borrowed]


def _in_local_time(
    cells: _Cells, offsets: Floats, readings: Bools, options: Options
) -> tuple[_Cells, list[str]]:
    """Add each row's offset to its UTC time. A row without one takes that of the nearest."""
    utc = cells.times - (60 * np.nan_to_num(cells.offsets)).astype("timedelta64[s]")
    is_known = (np.abs(offsets) <= MOST_MINUTES_AHEAD) & ~np.isnat(utc)
    lacking = (readings & cells.has_value & ~is_known & ~np.isnat(utc)).sum()
    if not is_known.any() or (lacking and options.time_zone):
        return replace(cells, times=utc, offsets=np.zeros_like(cells.offsets)), []
    offsets = filled_from_nearest(np.where(is_known, offsets, np.nan), utc)
    local = replace(
        cells,
        times=utc + (60 * offsets).astype("timedelta64[s]"),
        offsets=offsets.astype(np.float32),
    )
    if not offsets.any():
        return local, []
    return local, notice(
        "For {} with only a UTC time, the time zone of the nearest entry was used.", lacking
    )


def _refuse_spoilt_values(layout: Layout, cells: _Cells) -> None:
    """Refuse values that a spreadsheet spoilt: the few it spared would pass for the whole trace."""
    unread = layout.readings & layout.glucose.filled & ~cells.has_value
    if unread.sum() < 2:
        return
    spared = (layout.readings & cells.has_value).sum()
    dates = (unread & layout.glucose.where(looks_like_date)).sum()
    if dates > max(spared / 10, 1):
        raise ReadError(
            "A spreadsheet has turned glucose values into dates or times, such as 5.6 into "
            "5 June. Open the original export instead."
        )
    has_digit = layout.glucose.where(lambda cell: any(map(str.isdigit, cell)))
    if (unread & has_digit).sum() > spared:
        raise ReadError(
            "Most glucose values have other characters in them and cannot be read. "
            "Leave only the number in each cell, or open the original export."
        )


def _choose_person(layout: Layout, cells: _Cells, person: int | None) -> tuple[Bools, list[str]]:
    """Mark the rows of the one person who is read."""
    rows = np.flatnonzero(layout.readings & cells.has_value & ~np.isnat(cells.times))
    owners = find_people(layout, rows, cells.times[rows], cells.numbers[rows])
    if owners is None:
        if person not in (None, 1):
            raise ReadError("The file holds only one person. Leave the person out.")
        return np.ones(layout.table.row_count, dtype=bool), []
    own = np.zeros(layout.table.row_count, dtype=bool)
    own[rows_of_person(owners, rows, cells.times[rows], person)] = True
    return own, [
        f"The table holds several people; person {person} in order of appearance was read."
    ]


def _usable_rows(layout: Layout, cells: _Cells, own: Bools) -> tuple[Indices, list[str]]:
    readings, is_dated = layout.readings & own, ~np.isnat(cells.times)
    rows = np.flatnonzero(readings & cells.has_value & is_dated)
    if not len(rows):
        raise ReadError(
            f"None of the readings has a date and time that can be read. {EXPORT_AGAIN}"
        )
    undated = (readings & cells.has_value & ~is_dated).sum()
    valueless = (readings & ~cells.has_value & is_dated).sum()
    return rows, [
        *notice("Skipped {} without a valid date and time.", undated),
        *notice("Skipped {} without a glucose value.", valueless, "row"),
    ]


def _without_scans(layout: Layout, times: Times, rows: Indices) -> tuple[Indices, list[str]]:
    """Leave out the rows that a plain table marks as scans in words of its own."""
    if layout.source:
        return rows, []
    is_scan = typed_as_scans(layout, rows, times[rows])
    if not is_scan.any():
        return rows, []
    return rows[~is_scan], notice(
        "Skipped {} of a type that keeps no sensor's step, such as scans.", is_scan.sum(), "row"
    )


def _without_finger_pricks(
    layout: Layout, times: Times, rows: Indices
) -> tuple[Indices, list[str]]:
    """Refuse values that do not come as a sensor's do, and leave out those of meters."""
    # The other formats mark their automatic readings.
    if layout.format != "table":
        return rows, []
    kept = rows[from_sensor(times[rows], _devices(layout, rows) if layout.has_meters else None)]
    return kept, notice("Left out {} from a meter or typed in.", len(rows) - len(kept), "value")


def _sensor_named(layout: Layout, rows: Indices) -> str:
    """Return the kind of sensor that the heading or the device of most readings names, if any."""
    for sensor, words in SENSORS.items():
        shares = (column.holds(words)[rows].mean() for column in layout.devices)
        if max(shares, default=0) > 0.5 or words.search(layout.glucose.heading):
            return sensor
    return ""


def _refuse_split_decimals(layout: Layout, rows: Indices, unit: Unit) -> None:
    """Refuse 5,6 written without quotes between commas, which would pass for 5."""
    following = layout.table.beside(layout.glucose, 1)
    if unit != "mmol/L" or following is None or (layout.glucose.numbers[rows] % 1 > 0).any():
        return
    if following.where(str.isdigit)[rows].mean() > 0.5 and following.numbers[rows].any():
        raise ReadError(
            "The decimal commas have split the glucose values over two columns. "
            "Save the file with semicolons or decimal points, or open the original export."
        )


def _possible_values(
    layout: Layout, cells: _Cells, rows: Indices, unit: Unit
) -> tuple[Indices, Floats, Bools, list[str]]:
    """Return the rows whose value is possible or beyond a known limit, and those values."""
    low, high = POSSIBLE[unit]
    if layout.lowest_mg_dl is not None:
        low = round(from_mmol_l(to_mmol_l(layout.lowest_mg_dl, "mg/dL"), unit), DECIMALS[unit])
    numbers = cells.numbers[rows]
    impossible = ((numbers < low) | (numbers > high)) & (cells.sides[rows] == Beyond.NO)
    if impossible.any():
        refuse_change_of_unit(numbers, unit)
        rows, numbers = rows[~impossible], numbers[~impossible]
    numbers.clip(low, high, out=numbers)
    if not len(rows):
        raise ReadError(NO_READINGS)
    values, at_limit = place_beyond(
        cells.times[rows], numbers, cells.sides[rows], _devices(layout, rows), layout.limits, unit
    )
    placed = np.isfinite(values)
    if not placed.any():
        raise ReadError(NO_READINGS)
    inferred = (placed & (cells.sides[rows] == Beyond.EITHER)).sum()
    notices = [
        *notice("Skipped {} with a value that glucose cannot have.", impossible.sum()),
        *notice("Skipped {} marked out of range with no sign of which way.", (~placed).sum()),
        *notice("For {} marked out of range, low or high was judged from those nearby.", inferred),
    ]
    kept = slice(None) if placed.all() else placed
    return rows[kept], values[kept], at_limit[kept], notices


def _devices(layout: Layout, rows: Indices) -> Indices:
    """Number each row's device. Rows share a number if they agree in every column of devices."""
    device = np.broadcast_to(np.intp(0), len(rows))
    for column in layout.devices:
        if len(column.labels) > 1:
            device = pd.factorize(device * len(column.labels) + column.codes[rows])[0]
    return device


def _meals(layout: Layout, times: Times, own: Bools) -> tuple[Times, Floats]:
    """Return one meal for each logged minute. Two phones log the same meal twice."""
    grams = np.broadcast_to(np.nan, len(times)) if layout.meal_grams is None else layout.meal_grams
    rows = own & ((grams > 0) | (False if layout.meals is None else layout.meals))
    if not rows.any():
        return no_times(), np.array([])
    # An entry without an amount counts as 0 grams, and a meal with none at all gets NaN.
    entries = np.column_stack([times[rows].view(np.int64), np.fmax(grams[rows], 0)])
    seconds, amounts = np.unique(entries, axis=0).T
    moments, meal = np.unique(seconds, return_inverse=True)
    totals = np.bincount(meal, amounts)
    return moments.astype(np.int64).astype("datetime64[s]"), np.where(totals > 0, totals, np.nan)


def _breaks(recording: Recording, layout: Layout, times: Times, own: Bools) -> Times:
    """Add the reading after each logged change of the clock to the breaks."""
    if layout.clock_changes is None:
        return recording.breaks
    after = np.searchsorted(recording.times, times[layout.clock_changes & own])
    after = after[(after > 0) & (after < len(recording))]
    return np.union1d(recording.breaks, recording.times[after]) if len(after) else recording.breaks


def _merge_notices(trace: Trace) -> list[str]:
    return [
        *notice("Merged {} that the file repeats exactly.", trace.repeats),
        *notice(
            "Left out {} where two devices or a clock change cover the same time twice.",
            trace.overlapping,
        ),
        *notice("Left out {} off the sensor's regular step, such as scans.", trace.strays),
    ]


def _name_disputes(trace: Trace, times: Times, values: Floats, unit: Unit) -> list[str]:
    """Give both means for each stretch in which two series disagree."""
    notices = []
    for dispute in trace.disputes:
        read, left_out = values[dispute.read.position], values[dispute.rivals.position]
        words = [
            two_series_opening(times[dispute.rivals.position]),
            f"The one read has a mean of {in_both_units(float(read.mean()), unit)}, "
            f"the one left out {in_both_units(float(left_out.mean()), unit)}.",
        ]
        if left_out.min() < LOW_BELOW[unit]:
            words.append(f"That one goes down to {in_both_units(float(left_out.min()), unit)}.")
        if dispute.may_mix:
            words.append("They share some times, so the trace may mix them.")
        notices.append(" ".join([*words, "Check whose they are, and export each alone."]))
    return notices


def _name_lows(times: Times, values: Floats, unit: Unit) -> list[str]:
    """Name the lows among readings that were left out, as no figure will show them."""
    is_low = values < LOW_BELOW[unit]
    if not is_low.any():
        return []
    days = np.unique(times[is_low].astype("datetime64[D]")).tolist()
    when = name_a_few([f"{day.day} {day:%b %Y}" for day in days], _MOST_DAYS_NAMED)
    lowest = in_both_units(float(values.min()), unit)
    return notice(
        f"Low glucose, down to {lowest}, is in {{}} left out on {when}. "
        "The time below range and the episodes do not count it.",
        is_low.sum(),
    )


def _trace_notices(recording: Recording) -> list[str]:
    beyond = recording.glucose_mmol_l[recording.out_of_range]
    at_limit = recording.glucose_mmol_l[recording.clipped & ~recording.out_of_range]
    return [
        *repeated_notice(recording),
        *notice(
            "The trace is broken in {}, where the clock changed or another sensor took over.",
            len(recording.breaks),
            "place",
        ),
        *notice(
            f"Set {{}} beyond the sensor's range (Low or High) to its {name_limits(beyond)}.",
            len(beyond),
        ),
        *notice(
            f"Found {{}} at the sensor's {name_limits(at_limit)}; "
            "the true glucose may lie beyond it.",
            len(at_limit),
        ),
    ]
