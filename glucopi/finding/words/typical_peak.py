"""A typical peak in words."""

from glucopi.common.wording import format_duration
from glucopi.finding.result import Finding
from glucopi.reference import TypicalPeak
from glucopi.trace import Unit, format_glucose


def describe_peaks(finding: Finding, unit: Unit) -> str:
    """Say how high a typical peak rises and how long it lasts, beside the healthy.

    Nothing is said where the peaks are too few, or too often clipped, to be typical.
    """
    own, healthy = finding.period.typical_peak, finding.reference.typical_peak
    if own is None or finding.verdict == "too few peaks" or finding.period.is_mostly_clipped:
        return ""
    sentence = f"A typical scored peak rises {_rise(own, unit)} and lasts {_duration(own)}"
    if healthy is None:
        return f"{sentence}."
    return f"{sentence}, against {_rise(healthy, unit)} and {_duration(healthy)} in healthy people."


def _rise(peak: TypicalPeak, unit: Unit) -> str:
    return format_glucose(peak.rise_mmol_l, unit)


def _duration(peak: TypicalPeak) -> str:
    """To the nearest five minutes."""
    return format_duration(5 * round(peak.minutes / 5))
