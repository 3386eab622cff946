"""Phrases that several notices and errors share. None of them ever quotes the file."""

from typing import SupportsInt

from glucopi.common.wording import count
from glucopi.trace import UNITS, Unit, format_glucose, to_mmol_l

HOW_TO_EXPORT = (
    "In LibreView, open Glucose History and choose Download glucose data; "
    "in Dexcom Clarity, choose Export. Then open the CSV file that you get."
)
NO_READINGS = (
    "The file holds no sensor readings, at most finger pricks, scans, notes or other entries. "
    "Check that the sensor's data has been uploaded, then export a period in which it was worn."
)
ONE_UNIT = "Some readings are in mg/dL and others in mmol/L. Convert them to one unit."
EXPORT_AGAIN = "Export the readings again as CSV and open that file unchanged."


def in_both_units(glucose: float, unit: Unit) -> str:
    """Write ``54 mg/dL (3.0 mmol/L)``, since a notice may be shown beside figures in either."""
    glucose_mmol_l = to_mmol_l(glucose, unit)
    (other,) = set(UNITS) - {unit}
    return f"{format_glucose(glucose_mmol_l, unit)} ({format_glucose(glucose_mmol_l, other)})"


def notice(template: str, number: SupportsInt, noun: str = "reading") -> list[str]:
    """Put a count of ``noun`` in the template's ``{}``; say nothing when the count is zero."""
    return [template.format(count(int(number), noun))] if number else []
