"""Decide the order of day, month and year, and turn timestamps into wall-clock times."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from glucopi.common.arrays import DAY, HOUR, MINUTE, Times
from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers.cells.date_patterns import Style
from glucopi.readers.cells.timestamps import (
    BAD_CLOCK,
    NO_CLOCK,
    Integers,
    Timestamps,
    full_year,
    parse_cells,
)
from glucopi.readers.messages import EXPORT_AGAIN
from glucopi.readers.options import DATE_ORDERS

_YEAR_MONTH_DAY = {"dmy": [2, 1, 0], "mdy": [2, 0, 1], "ymd": [0, 1, 2]}
_YEARS = (1900, 2250)  # wide, because studies shift dates to hide them
_MONTH_STARTS = np.arange(f"{_YEARS[0]}-01", f"{_YEARS[1] + 1}-02", dtype="M8[M]").astype("M8[D]")
_MONTH_LENGTHS = np.diff(_MONTH_STARTS).astype(np.int8)
# One midnight that the trace runs through, or three days in a row.
_CONVINCING_LEAD = 2
# The share of dates that may be typing errors before they count against an order.
_STRAY_SHARE = 0.02


@dataclass(frozen=True)
class Dated:
    """Each row's wall-clock time (NaT if it has none), and what was assumed to get it."""

    times: Times
    notices: tuple[str, ...] = ()


def resolve_times(timestamps: Timestamps, date_order: str | None, usual: str | None) -> Dated:
    """Return the times in the given order, or else in the only or the ``usual`` one that fits."""
    orders = _possible_orders(timestamps)
    if not orders:
        if date_order in ("dmy", "mdy") and (timestamps.style == Style.YEAR_FIRST).any():
            raise _contradiction(date_order)
        orders = [date_order or "ymd"]
    candidates = _readings_by_order(timestamps, orders, may_repair=date_order != "ymd")
    fitting = _fitting(candidates)
    if date_order is not None and date_order not in fitting:
        raise _contradiction(date_order)
    dated = candidates[date_order] if date_order else _choose(fitting, usual)
    _refuse_mixed_orders(dated, candidates)
    _refuse_half_day_clock(dated.times)
    return replace(dated, times=_without_placeholders(dated.times))


def proven_order(timestamps: Timestamps) -> str | None:
    """Return the order of day and month if the dates exist in only one, as a 13th day does."""
    orders = [order for order in _possible_orders(timestamps) if order != "ymd"]
    existing = {order: _count(Dated(_to_days(timestamps, order))) for order in orders}
    fitting = [order for order in orders if existing[order] == max(existing.values())]
    return fitting[0] if len(fitting) == 1 else None


def read_days(cells: Sequence[str]) -> list[datetime.date | None]:
    """Read a few cells as days; None for one that is no date.

    Raises:
        ReadError: The day could be the month, and no cell settles it.
    """
    timestamps = parse_cells(cells)
    order = proven_order(timestamps)
    one, other = (_to_days(timestamps, order or guess) for guess in ("dmy", "mdy"))
    if not np.array_equal(one, other, equal_nan=True):
        raise ReadError("Either the day or the month could be first. Write them as YYYY-MM-DD.")
    days: list[datetime.date | None] = one.tolist()
    return days


def _to_days(timestamps: Timestamps, order: str) -> Times:
    midnight = np.zeros_like(timestamps.seconds)
    return _to_times(_in_order(timestamps, order), midnight).astype("datetime64[D]")


def _possible_orders(timestamps: Timestamps) -> list[str]:
    if (timestamps.style == Style.YEAR_LAST).any():
        return ["dmy", "mdy"]
    return list(DATE_ORDERS) if (timestamps.style == Style.SHORT_YEAR).any() else []


def _readings_by_order(
    timestamps: Timestamps, orders: list[str], may_repair: bool
) -> dict[str, Dated]:
    candidates = {}
    for order in orders:
        date = _in_order(timestamps, order)
        dated = Dated(_to_times(date, timestamps.seconds))
        candidates[order] = _repair_swap(timestamps, date, dated) if may_repair else dated
    return candidates


def _in_order(timestamps: Timestamps, order: str) -> Integers:
    """Return each row's year, month and day."""
    is_short = timestamps.style == Style.SHORT_YEAR
    is_open = is_short | (timestamps.style == Style.YEAR_LAST)
    if not is_open.any():
        return timestamps.date
    date = np.where(is_open[:, None], timestamps.date[:, _YEAR_MONTH_DAY[order]], timestamps.date)
    date[is_short, 0] = full_year(date[is_short, 0])
    return date


def _to_times(date: Integers, seconds: Integers) -> Times:
    year, month, day = date.T
    exists = (month >= 1) & (month <= 12) & (year >= _YEARS[0]) & (year <= _YEARS[1])
    months = np.where(exists, (year - _YEARS[0]) * 12 + month - 1, 0)
    exists &= (day >= 1) & (day <= _MONTH_LENGTHS[months]) & (seconds != BAD_CLOCK)
    days = _MONTH_STARTS[months] + (day - 1)
    # Spreadsheets leave the time off a date at midnight, but a whole day cannot be at midnight.
    is_bare = exists & (seconds == NO_CLOCK)
    if is_bare.any() and is_bare.sum() > 2 * len(np.unique(days[is_bare])):
        exists &= ~is_bare
    times: Times = days + np.maximum(seconds, 0).astype("timedelta64[s]")
    times[~exists] = np.datetime64("NaT", "s")
    return times


def _repair_swap(timestamps: Timestamps, date: Integers, dated: Dated) -> Dated:
    """Undo what a spreadsheet does to dates from a country with the other order.

    It converts those with a day up to 12, exchanging day and month, and leaves the rest as text.
    """
    style = timestamps.style
    converted = (style == Style.YEAR_FIRST) | (style == Style.NUMBER) | (style == Style.NAMED_MONTH)
    if not converted.any() or (converted & (date[:, 2] > 12)).any():
        return dated
    swapped = _to_times(np.where(converted[:, None], date[:, [0, 2, 1]], date), timestamps.seconds)
    if _midnights_crossed(swapped) <= _midnights_crossed(dated.times):
        return dated
    repaired = "Day and month had been exchanged, as a spreadsheet can do, and were put back."
    return Dated(swapped, (repaired,))


def _fitting(candidates: dict[str, Dated]) -> dict[str, Dated]:
    """Keep the orders in which about as many dates exist as in any."""
    counts = {order: _count(dated) for order, dated in candidates.items()}
    enough = (1 - _STRAY_SHARE) * max(counts.values())
    return {order: dated for order, dated in candidates.items() if counts[order] >= enough}


def _choose(candidates: dict[str, Dated], usual: str | None) -> Dated:
    """Take the order that gives a continuous trace, or else the usual one, or else ask."""
    if _all_agree(candidates):
        return next(iter(candidates.values()))
    likeliest = _likeliest(candidates)
    if usual in likeliest:
        return likeliest[usual]
    if not _all_agree(likeliest):
        choices = {order: _describe(order, dated) for order, dated in likeliest.items()}
        raise AmbiguousFileError("In which order are the dates written?", "date_order", choices)
    order, chosen = next(iter(likeliest.items()))
    has_more_dates = _count(chosen) > min(map(_count, candidates.values()))
    if has_more_dates or not _days_all_small(chosen):
        return chosen  # the dates themselves prove the order, so nothing was assumed
    assumed = f"Dates were read {DATE_ORDERS[order]}: only that order gives a continuous trace."
    return replace(chosen, notices=(*chosen.notices, assumed))


def _all_agree(candidates: dict[str, Dated]) -> bool:
    first, *others = candidates.values()
    return all(np.array_equal(first.times, other.times, equal_nan=True) for other in others)


def _likeliest(candidates: dict[str, Dated]) -> dict[str, Dated]:
    """Keep the orders that are about as continuous as any, and of them those with most dates."""
    scores = {order: _continuity(dated.times) for order, dated in candidates.items()}
    best = max(scores.values())
    close = [order for order in candidates if best - scores[order] < _CONVINCING_LEAD]
    most = max(_count(candidates[order]) for order in close)
    return {order: candidates[order] for order in close if _count(candidates[order]) == most}


def _days_all_small(dated: Dated) -> bool:
    times = _known(dated.times)
    return bool((times - times.astype("datetime64[M]") < 12 * DAY).all())


def _describe(order: str, dated: Dated) -> str:
    start = _known(dated.times).min().item()
    return f"{DATE_ORDERS[order]} (starting {start.day} {start:%B %Y})"


def _continuity(times: Times) -> int:
    days = np.unique(_known(times).astype("datetime64[D]"))
    return int((np.diff(days) == DAY).sum()) + _midnights_crossed(times)


def _midnights_crossed(times: Times) -> int:
    ordered = np.sort(_known(times))
    new_day = np.diff(ordered.astype("datetime64[D]")) == DAY
    return int((new_day & (np.diff(ordered) <= 30 * MINUTE)).sum())


def _known(times: Times) -> Times:
    return times[~np.isnat(times)]


def _count(dated: Dated) -> int:
    return int((~np.isnat(dated.times)).sum())


def _without_placeholders(times: Times) -> Times:
    """Blank the zero dates of unset clocks (1900, 1970) in a file that is otherwise recent."""
    is_early = times < np.datetime64("1971")
    if is_early.sum() < (times > np.datetime64("1990")).sum():
        return np.where(is_early, np.datetime64("NaT", "s"), times)
    return times


def _contradiction(date_order: str) -> ReadError:
    return ReadError(
        f"The dates in this file cannot be read {DATE_ORDERS[date_order]}. "
        "Leave the date order out, or give another."
    )


def _refuse_mixed_orders(chosen: Dated, candidates: dict[str, Dated]) -> None:
    lost = np.isnat(chosen.times)
    rescued = max((lost & ~np.isnat(dated.times)).sum() for dated in candidates.values())
    if rescued > max(_STRAY_SHARE * _count(chosen), 1):
        raise ReadError(f"Some dates have the day first and others the month. {EXPORT_AGAIN}")


def _refuse_half_day_clock(times: Times) -> None:
    """Refuse times that end at 12:59 because they go round twice a day, and not by chance."""
    known = _known(times)
    days, hours = np.divmod(known.view(np.int64) // 3600, 24)
    # With only its AM understood, such a clock runs from 0 to 12.
    if not len(known) or hours.min() > 1 or hours.max() != 12:
        return
    distinct = np.unique(known)
    # A few values a day say nothing about the clock.
    if 2 * (np.diff(distinct) <= HOUR).sum() < len(distinct) - 1:
        return
    steps = np.diff(known)
    turns_back = steps.min() < -MINUTE and steps.max() > MINUTE
    has_several_days, lacks_hour_zero = days.min() < days.max(), hours.min() == 1
    if has_several_days:
        goes_round_twice = lacks_hour_zero or turns_back or len(distinct) < len(known)
    else:
        goes_round_twice = lacks_hour_zero and turns_back
    if goes_round_twice:
        raise ReadError(
            "The times are on a 12-hour clock with no AM or PM that can be read, so morning and "
            "evening cannot be told apart. Save the file again with 24-hour times."
        )
