"""A table of texts, and the ways in which its figures are written."""

from typing import NamedTuple

from glucopi.cohort.compare import Estimate, Measure
from glucopi.common.wording import capital, format_number
from glucopi.trace import Unit, from_mmol_l


class Section(NamedTuple):
    """A table of texts, under a title and what it says."""

    title: str
    text: str
    columns: list[str]
    rows: list[list[str]]


def format_estimate(estimate: Estimate, spec: str = "z.2f") -> str:
    """Write a figure with its interval, such as ``0.82 (0.70 to 0.93)``."""
    if estimate.value is None:
        return "–"
    if estimate.interval is None:
        return format_number(estimate.value, spec)
    decimals = int(spec[-2])
    if any(end and not round(end, decimals) for end in estimate.interval):
        # Otherwise an interval that excludes zero would seem to end at it.
        spec = f"{spec[:-2]}{decimals + 1}f"
    low, high = (format_number(end, spec.lstrip("+")) for end in estimate.interval)
    return f"{format_number(estimate.value, spec)} ({low} to {high})"


def title_of(measure: Measure, unit: Unit) -> str:
    """Name a measure with its unit."""
    own_unit = unit if measure.unit == "mmol/L" else measure.unit
    return capital(measure.title) + (f" ({own_unit})" if own_unit else "")


def in_unit(value: float, measure: Measure, unit: Unit) -> float:
    """Convert a measure to the unit on show, if it is a level of glucose."""
    return from_mmol_l(value, unit) if measure.unit == "mmol/L" else value


def decimals_of(measure: Measure, unit: Unit) -> int:
    """Say how finely a group's mean, or a change in it, is written."""
    is_fine = measure.key in ("delay_score", "gmi_percent") or measure.unit == unit == "mmol/L"
    return 2 if is_fine else 1
