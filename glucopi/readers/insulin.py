"""Turn the insulin that a table logs into doses, each counted once.

A format gives one ``InsulinLog`` for each thing that it logs, such as a column of rapid insulin and
one of long insulin. Equal entries of one log are one dose. Those of different logs never are.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from glucopi.common.arrays import MINUTE, Bools, Floats, Indices, Times, no_times
from glucopi.readers.cells.insulin_words import BASAL, NOT_INJECTED, dose_in, kind_in
from glucopi.readers.cells.table import Column
from glucopi.readers.cells.vocabulary import fold
from glucopi.readers.messages import notice
from glucopi.trace import UNKNOWN_KIND, Doses, minus_offsets

_MOST_UNITS = 300
"""A pen holds about so many. A larger amount is a slip, or has lost its decimal mark."""
_PEN_STEP = 0.5
_FEWEST_BASAL_UNITS = 2
"""Nearly every injection of basal insulin has so many units, and few pumps give them in an hour."""


class InsulinLog(NamedTuple):
    """Some rows of a table, with the kind and the units, or NaN, of the dose in each."""

    rows: Indices
    kinds: NDArray[np.str_]
    units: Floats

    def take(self, which: Bools | Indices) -> "InsulinLog":
        """Return some of the entries."""
        return InsulinLog(self.rows[which], self.kinds[which], self.units[which])


def log_amounts(units: Floats, kind: str = UNKNOWN_KIND, marked: Bools | None = None) -> InsulinLog:
    """Log the rows that have an amount, and the ``marked`` ones even if they have none."""
    has_amount = units > 0
    rows = np.flatnonzero(has_amount if marked is None else has_amount | marked)
    amounts = np.where(has_amount[rows], units[rows], np.nan)
    return InsulinLog(rows, np.full(len(rows), kind), amounts)


def log_texts(column: Column, words: re.Pattern[str]) -> list[InsulinLog]:
    """Log the phrases that hold one of ``words``. Semicolons part the phrases of a cell."""
    # A cell's second dose goes to a second log, so that it never passes for a repeat of the first.
    entries: dict[int, list[tuple[int, str, float]]] = defaultdict(list)
    for row in np.flatnonzero(column.holds(words)).tolist():
        phrases = map(str.strip, fold(column.labels[column.codes[row]]).split(";"))
        for place, phrase in enumerate(filter(words.search, phrases)):
            kind, units = dose_in(phrase)
            if units != 0:
                entries[place].append((row, kind, units))
    return [InsulinLog._make(map(np.array, zip(*own, strict=True))) for own in entries.values()]


def with_named_kinds(log: InsulinLog, columns: Sequence[Column]) -> InsulinLog:
    """Give the entries without a kind the one that their cells in ``columns`` name."""
    named = np.array([kind_in(text) for text in _texts(log, columns)], dtype=str)
    return log._replace(kinds=np.where(log.kinds == UNKNOWN_KIND, named, log.kinds))


def without_rates(log: InsulinLog, columns: Sequence[Column]) -> InsulinLog:
    """Leave out the entries that their cells in ``columns`` show to be basal rates or priming."""
    texts = _texts(log, columns)
    is_dose = np.array([not NOT_INJECTED.search(text) for text in texts], dtype=bool)
    is_basal = is_dose & np.array([bool(BASAL.search(text)) for text in texts], dtype=bool)
    if not are_injections(log.units[is_basal]):
        is_dose &= ~is_basal
    return log.take(is_dose)


def are_injections(basal_units: Floats) -> bool:
    """Tell whether amounts that are only called basal are a pen's, and not a pump's."""
    amounts = basal_units[basal_units > 0]
    if not len(amounts):
        return False
    return bool((amounts % _PEN_STEP == 0).all() and np.median(amounts) >= _FEWEST_BASAL_UNITS)


def sum_of_parts(parts: Sequence[Floats]) -> Floats:
    """Add up the parts of each row's dose. A row that has none of them gets NaN."""
    # Rounding keeps 0.1 + 0.2 equal to the 0.3 of another device.
    total = np.nansum(parts, axis=0).round(6)
    return np.where(np.isnan(parts).all(axis=0), np.nan, total)


def collect_doses(
    logs: Sequence[InsulinLog],
    own: Bools,
    times: Times,
    offsets: NDArray[np.float32],
    devices: Sequence[Column],
) -> tuple[Doses, list[str]]:
    """Return the doses in order of time, and what was done to them.

    Args:
        logs: A layout's.
        own: The rows of the person who is read, if they have a time.
        times: Each row's wall-clock time.
        offsets: The minutes by which each row's clock is ahead of UTC, or NaN.
        devices: Columns that together tell one device from another.
    """
    logs = [log.take(own[log.rows]) for log in logs if own[log.rows].any()]
    if not logs:
        return Doses.at(no_times()), []
    distinct = [_without_repeats(log, times, offsets, devices) for log in logs]
    rows, kinds, units = map(np.concatenate, zip(*distinct, strict=True))
    repeats = sum(len(log.rows) for log in logs) - len(rows)
    is_impossible = units > _MOST_UNITS
    doses = Doses(times[rows], kinds, np.where(is_impossible, np.nan, units))
    return doses.take(np.argsort(doses.times, kind="stable")), [
        *notice("Merged {} that the file logs more than once.", repeats, "insulin dose"),
        *notice(
            f"Left out the amount of {{}} of over {_MOST_UNITS} units.",
            is_impossible.sum(),
            "insulin dose",
        ),
    ]


def _texts(log: InsulinLog, columns: Sequence[Column]) -> list[str]:
    """Join and fold the cells of each entry's row."""
    return [
        fold(" | ".join(column.labels[column.codes[row]] for column in columns)) for row in log.rows
    ]


def _without_repeats(
    log: InsulinLog, times: Times, offsets: NDArray[np.float32], devices: Sequence[Column]
) -> InsulinLog:
    """Keep one of the entries that have the same kind and amount at the same moment."""
    device = np.zeros(len(log.rows), dtype=np.intp)
    for column in devices:
        device = device * len(column.labels) + column.codes[log.rows]
    # In real time, the two passes of an autumn hour are apart.
    moments = minus_offsets(times[log.rows], np.nan_to_num(offsets[log.rows]).astype(float))
    entries = pd.DataFrame(
        {"kind": log.kinds, "units": log.units, "moment": moments, "device": device}
    )
    entries = entries.sort_values(["moment", "device"]).drop_duplicates(["kind", "units", "moment"])
    # The clocks of two devices may be a minute apart.
    before = entries.groupby(["kind", "units"], dropna=False).shift()
    is_soon_after = entries["moment"] - before["moment"] <= MINUTE
    is_copy = is_soon_after & (entries["device"] != before["device"])
    return log.take(np.sort(entries.index[~is_copy]))
