"""Decide whether a file's values are in mg/dL or mmol/L."""

import numpy as np

from glucopi.common.arrays import Floats, Indices
from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.vocabulary import any_of, fold, unit_in
from glucopi.readers.merge.runs import runs_of
from glucopi.readers.messages import ONE_UNIT
from glucopi.trace import DECIMALS, UNITS, Unit, from_mmol_l, to_mmol_l

POSSIBLE: dict[Unit, tuple[float, float]] = {"mmol/L": (1.1, 39.0), "mg/dL": (20.0, 1000.0)}
"""What a glucose value can be. Anything else is a status code, a filler or a slip."""

UNIT_HEADING = any_of(r"\bunits?$ ^uom$ einheit$ unité$ unidad$ 単位$ 单位$")
_LOWEST_MEDIAN = 2.0  # below this the values are in g/L, or are no glucose at all
# Status codes come in runs too, but they are the same few whole numbers.
_FEWEST_IN_OTHER_UNIT, _FEWEST_DISTINCT = 12, 5


def stated_unit(table: Table, glucose: Column, rows: Indices) -> Unit | None:
    """Return the unit in the column's heading, in its cells or in a column of units."""
    if unit := unit_in(glucose.heading):
        return unit
    for column in [glucose, *table.headed(UNIT_HEADING)]:
        labels = (column.labels[code] for code in np.unique(column.codes[rows]))
        named = {unit_in(fold(label)) for label in labels if not label[-1:].isdigit()} - {None}
        if len(named) > 1:
            raise ReadError(ONE_UNIT)
        if named:
            return named.pop()
    return None


def in_one_unit(numbers: Floats, units: Column, rows: Indices) -> tuple[Floats, Unit | None]:
    """Bring converted values to the commonest unit of ``rows``, and round them as a sensor does."""
    named = np.array([unit_in(fold(label)) for label in units.labels], dtype=object)[units.codes]
    unit, other = sorted(UNITS, key=lambda unit: -(named[rows] == unit).sum())
    if unit not in named[rows]:
        return numbers, None
    converted = from_mmol_l(to_mmol_l(numbers, other), unit)
    return np.where(named == other, converted, numbers).round(DECIMALS[unit]), unit


def settle_unit(numbers: Floats, stated: Unit | None, given: Unit | None) -> tuple[Unit, list[str]]:
    """Return the unit that the file, the user and the values agree on, and what was assumed."""
    fitting = _fitting_units(numbers)
    if given is not None:
        if given not in fitting or (stated in fitting and stated != given):
            raise ReadError(f"The values in this file are not in {given}. Leave the unit out.")
        overruled = f"The file says {stated}, but its values were read as {given}."
        return given, [overruled] if stated not in (None, given) else []
    if stated is not None and stated in fitting:
        return stated, []
    if stated is None and len(fitting) == 1:
        return fitting[0], [f"The file names no unit; {fitting[0]} was assumed from its values."]
    raise AmbiguousFileError(_unit_question(stated), "unit", {unit: unit for unit in fitting})


def refuse_change_of_unit(numbers: Floats, unit: Unit) -> None:
    """Refuse a column that goes on in the other unit, or with other numbers, without saying so.

    Skipping the impossible values would not do: 22 mmol/L would pass for a very low 22 mg/dL.
    """
    low, high = POSSIBLE[unit]
    is_other = (numbers > high) if unit == "mmol/L" else (numbers > 0) & (numbers < low)
    for start, stop in runs_of(is_other):
        if stop - start < _FEWEST_IN_OTHER_UNIT:
            continue
        run = np.unique(numbers[start:stop])
        if len(run) >= _FEWEST_DISTINCT and (unit == "mmol/L" or (run % 1).any()):
            raise ReadError(
                f"The glucose column has a stretch of values that cannot be in {unit} like the "
                "rest. Convert all readings to one unit, and remove any other numbers."
            )


def _unit_question(stated: Unit | None) -> str:
    if stated is None:
        return "In which unit are the glucose values?"
    clash = f"The file says {stated}, but its values are impossible in that unit."
    if stated == "mmol/L":
        clash += " If a spreadsheet turned 5.6 into 56, open the original export instead."
    return f"{clash} Which unit is right?"


def _fitting_units(numbers: Floats) -> list[Unit]:
    positive = numbers[numbers > 0]
    if not len(positive):
        return list(UNITS)
    median = np.median(positive)
    fitting = [unit for unit in UNITS if POSSIBLE[unit][0] <= median <= POSSIBLE[unit][1]]
    if not fitting or median < _LOWEST_MEDIAN:
        raise ReadError(
            "The values are not glucose in mg/dL or mmol/L. Check that this is the right file; "
            "values in g/L must be multiplied by 100."
        )
    return fitting
