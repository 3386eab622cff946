"""Find the glucose column of a plain table."""

import re
from collections.abc import Callable
from enum import IntEnum

import numpy as np

from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.units import UNIT_HEADING
from glucopi.readers.cells.values import looks_like_glucose, parse_glucose
from glucopi.readers.cells.vocabulary import FINGER_PRICK, GLUCOSE, any_of, fold, unit_in
from glucopi.readers.choices import chosen_column, describe, which_column
from glucopi.readers.messages import NO_READINGS
from glucopi.trace import PER_MMOL_L

NO_GLUCOSE_COLUMN = (
    "The table has no column of glucose values. Check that this is the right file; "
    "if it is, put the word glucose in that column's heading."
)

_SENSOR = any_of(r"sensor cgm sgv egv \bsg\b \bfgm\b histor verlauf interstitial libre dexcom")
_METER = re.compile(rf"{FINGER_PRICK.pattern}|\b(?:gluco)?meter\b")
_SPOT_CHECK = re.compile(f"{_METER.pattern}|scan|manual")
_VALUE = any_of(r"value reading measure level result wert valeur valor waarde värde значение 値 值")
_OTHER = any_of(r"""
    \brate\b \broc\b trend change delta slope direction target threshold alert alarm limit
    keton \bceton insul bolus basal carb \bcho\b isig noise rssi \bid\b index \bidx\b number
    \bnr\b \bno\b count\b serial \bage\b weight height \bbmi\b a1c heart \bhr\b bpm pulse \bsteps?\b
    temp(?:erature)?\b calori battery pressure spo2 lactat cholest price percent
    (?<!mg)(?<!mg~)% predict forecast /min /h(?:r|our)?\b status flag quality
""")
# These only qualify a heading that has a glucose unit, as in "Type 0 glucose (mg/dL)".
_OTHER_WITHOUT_UNIT = any_of(r"(?<!real.)\btime\b (?<!\d)(?<!\d[~-])minutes? \btype\b")
_RAW = ("raw", "raw ", "uncalibrated", "uncalibrated ")
_USUAL_MEDIANS = ((2.0, 30.0), (35.0, 500.0))
_ROWS_A_VALUE, _MOST_CODES = 48, 3
"""Glucose takes another value at least every so many rows. A column of codes has few in all."""


class Rank(IntEnum):
    """How surely a heading names sensor glucose."""

    NOT_GLUCOSE = 0
    UNKNOWN = 1
    SOME_VALUE = 2
    SPOT_CHECK = 3
    ANY_GLUCOSE = 4
    SENSOR_GLUCOSE = 5


def find_glucose_column(
    table: Table, choice: str | None, taken: list[Column]
) -> tuple[Column, list[str]]:
    """Return the glucose column, which is none of ``taken``, and what was assumed to find it."""
    if choice is not None:
        return _checked(chosen_column(table, choice, "glucose"), taken), []
    candidates = glucose_candidates(table, taken)
    if not candidates:
        raise ReadError(NO_GLUCOSE_COLUMN)
    if len(candidates) > 1:
        raise which_column(candidates, "glucose")
    column = candidates[0]
    rank = rank_of(column.heading)
    if rank == Rank.SPOT_CHECK:
        if _METER.search(column.heading) and not _SENSOR.search(column.heading):
            raise ReadError(NO_READINGS)
        return column, ["The only glucose column seems to hold scans or manual entries."]
    if rank > Rank.SPOT_CHECK:
        return column, []
    reason = "No heading names glucose"
    if any(rank_of(other.heading) >= Rank.SPOT_CHECK for other in table.columns):
        reason = "No heading names the sensor's glucose"
    return column, [f"{reason}, so {describe(column)} was taken for it."]


def glucose_candidates(table: Table, taken: list[Column]) -> list[Column]:
    """Return the columns that are likeliest to be glucose. Equal ones count as one."""
    ranks = {column: rank_of(column.heading) for column in table.columns if column not in taken}
    named = [
        column for column, rank in ranks.items() if rank >= Rank.SPOT_CHECK and not _is_text(column)
    ]
    candidates = _by_name(table, named, ranks) if named else _by_content(ranks)
    distinct: list[Column] = []
    for column in _best(candidates, ranks):
        if not any(_same_readings(other, column) for other in distinct):
            distinct.append(column)
    return distinct


def names_device(title: str) -> bool:
    """Tell whether a title says that its values are a sensor's, or that they are not."""
    return bool(_SENSOR.search(title) or _SPOT_CHECK.search(title))


def _by_name(table: Table, named: list[Column], ranks: dict[Column, Rank]) -> list[Column]:
    """Return the candidates of a table in which some headings name glucose."""
    candidates = [column for column in named if any(map(looks_like_glucose, column.sample))]
    # A glucose column that is empty gives way only to values that their own rows call glucose.
    for column, rank in ranks.items():
        if rank == Rank.SOME_VALUE and _is_called_glucose(column, table):
            candidates.append(column)
    return candidates


def _by_content(ranks: dict[Column, Rank]) -> list[Column]:
    """Return the candidates of a table in which no heading names glucose."""
    candidates = []
    for column, rank in ranks.items():
        if rank > Rank.NOT_GLUCOSE and _could_be_glucose(column) and not _holds_codes(column):
            candidates.append(column)
    return _preferring(lambda column: _distinct_numbers(column) > 1, candidates)


def _preferring(test: Callable[[Column], bool], columns: list[Column]) -> list[Column]:
    """Keep the columns that pass a test, or all of them if none does."""
    return list(filter(test, columns)) or columns


def _is_called_glucose(column: Column, table: Table) -> bool:
    """Tell whether a column of units has one of glucose beside most of a column's values."""
    for units in table.headed(UNIT_HEADING):
        in_glucose_unit = units.where(lambda cell: unit_in(fold(cell)))
        if 2 * (in_glucose_unit & column.filled).sum() > column.filled.sum():
            return _could_be_glucose(column)
    return False


def _is_text(column: Column) -> bool:
    return bool(column.sample) and not any(map(looks_like_glucose, column.sample))


def _checked(column: Column, taken: list[Column]) -> Column:
    if column in taken or not any(map(looks_like_glucose, column.sample)):
        raise ReadError(
            "The column given as the glucose column does not hold glucose values. "
            "Leave the option out, or give another column."
        )
    return column


def rank_of(heading: str) -> Rank:
    """Say how surely a heading names sensor glucose."""
    has_unit = unit_in(heading) is not None
    if _OTHER.search(heading) or (_OTHER_WITHOUT_UNIT.search(heading) and not has_unit):
        return Rank.NOT_GLUCOSE
    if not (GLUCOSE.search(heading) or has_unit):
        return Rank.SOME_VALUE if _VALUE.search(heading) else Rank.UNKNOWN
    if _SPOT_CHECK.search(heading):
        return Rank.SPOT_CHECK
    return Rank.SENSOR_GLUCOSE if _SENSOR.search(heading) else Rank.ANY_GLUCOSE


def _could_be_glucose(column: Column) -> bool:
    if not column.mostly(looks_like_glucose):
        return False
    numbers = np.array([parse_glucose(cell)[0] for cell in column.sample])
    numbers = numbers[np.isfinite(numbers)]
    is_counter = len(numbers) > 3 and (np.diff(column.numbers) == 1).all()
    if is_counter or not len(numbers):
        return False
    return any(low <= np.median(numbers) <= high for low, high in _USUAL_MEDIANS)


def _distinct_numbers(column: Column) -> int:
    return len(np.unique(column.numbers[np.isfinite(column.numbers)]))


def _holds_codes(column: Column) -> bool:
    """Tell whether a column has too few different numbers for its length to be a measurement."""
    rows = int(np.isfinite(column.numbers).sum())
    return 0 < _distinct_numbers(column) <= min(rows // _ROWS_A_VALUE, _MOST_CODES)


def _best(candidates: list[Column], ranks: dict[Column, Rank]) -> list[Column]:
    """Keep the well-filled columns with the best headings."""
    if len(candidates) < 2:
        return candidates
    candidates = _preferring(lambda column: ranks[column] != Rank.SPOT_CHECK, candidates)
    candidates = _preferring(_could_be_glucose, candidates)

    counts = {column: column.where(looks_like_glucose).sum() for column in candidates}
    fullest = max(counts.values())
    candidates = [column for column in candidates if counts[column] * 5 >= fullest]

    top = max(ranks[column] for column in candidates)
    candidates = [column for column in candidates if ranks[column] == top]

    # A column like "raw value" holds what the one called "value" was before its calibration.
    raw = {word + column.heading for column in candidates for word in _RAW}
    return [column for column in candidates if column.heading not in raw]


def _same_readings(one: Column, other: Column) -> bool:
    """Tell whether two columns differ at most in their unit."""
    both = (one.numbers > 0) & (other.numbers > 0)
    if both.sum() < 0.9 * max((one.numbers > 0).sum(), (other.numbers > 0).sum(), 1):
        return False
    smaller, larger = np.sort([one.numbers[both], other.numbers[both]], axis=0)
    converted = larger / PER_MMOL_L["mg/dL"]
    return bool((smaller == larger).all() or np.allclose(converted, smaller, rtol=0, atol=0.11))
