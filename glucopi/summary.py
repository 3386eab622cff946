"""Recordings and analyses as plain dictionaries: the JSON keys that we publish."""

from dataclasses import asdict, fields, is_dataclass
from typing import Any

import numpy as np

from glucopi.analysis import Analysis, require_analysis
from glucopi.control import Fit
from glucopi.finding import REGION_SHARE, Delay, Region, Strength
from glucopi.metrics import Metrics
from glucopi.peaks import Peak
from glucopi.trace import Recording

Summary = dict[str, Any]
"""Made only to be printed, saved or handed to a caller. The pipeline passes records."""


def summarize_recording(recording: Recording) -> Summary:
    """Describe a whole file, as ``inspect --json`` prints it."""
    cadence = recording.cadence_minutes
    return {
        "format": recording.format,
        "source": recording.source,
        "source_name": recording.source_name,
        "sensor": recording.sensor,
        "unit": recording.unit,
        "readings": len(recording),
        "first": str(recording.times[0]),
        "last": str(recording.times[-1]),
        "mean_mmol_l": recording.measured_mean_mmol_l,
        "cadence_minutes": None if np.isnan(cadence) else round(cadence, 1),
        "simulated": recording.simulated,
        "notices": list(recording.notices),
    }


def summarize(analysis: Analysis) -> Summary:
    """Describe an analysis with only the types that JSON has, as ``analyze --json`` prints it.

    Args:
        analysis: What ``glucopi.analyze`` or ``glucopi.load`` returned.

    Example:
        >>> import glucopi
        >>> recording = glucopi.read(glucopi.example_export("typical"))
        >>> summary = glucopi.summarize(glucopi.analyze(recording, region=False))
        >>> summary["simulated"], summary["strength"]["verdict"]
        (True, 'inside')
    """
    require_analysis(analysis)
    suggested, typical = analysis.suggested_fit, analysis.period.typical_peak
    fit, average, panel = analysis.fit, analysis.representative, analysis.panel()
    return {
        "simulated": analysis.recording.simulated,
        "source": analysis.recording.source,
        "sensor": analysis.recording.sensor,
        "window": {"from": str(analysis.window.first), "to": str(analysis.window.last)},
        "peaks": [_peak(peak) for peak in analysis.peaks],
        "candidates": len(analysis.candidates),
        "hand_picked": analysis.hand_picked,
        "sigma_mmol_l": analysis.sigma_mmol_l,
        "representative_mmol_l": average.glucose_mmol_l.tolist() if average else None,
        **(asdict(fit) if fit else dict.fromkeys(field.name for field in fields(Fit))),
        "suggested_point": list(suggested.point) if suggested else None,
        "region": _region(analysis.region),
        "delay": _delay(analysis.delay),
        "strength": _strength(analysis.strength),
        "typical_peak": typical and typical._asdict(),
        "placement": asdict(analysis.placement),
        "metrics": _metrics(analysis.metrics),
        "notices": list(analysis.notices),
        "patient": analysis.patient,
        "diabetes_assumed": analysis.period.wearer.is_assumed,
        "headline": panel.headline,
        "mark": panel.mark,
        "patterns": [asdict(pattern) for pattern in analysis.patterns],
    }


def _delay(delay: Delay | None) -> Summary | None:
    if delay is None:
        return None
    return {
        "score": delay.score,
        "interval": delay.interval and list(delay.interval),
        "peaks": delay.peaks,
        "point": list(delay.point),
        "healthy_limit": delay.healthy_limit,
    }


def _strength(strength: Strength | None) -> Summary | None:
    if strength is None:
        return None
    interval = strength.interval and list(strength.interval)
    return asdict(strength) | {"interval": interval, "verdict": strength.verdict}


def _metrics(metrics: Metrics) -> Summary:
    published = [field.name for field in fields(metrics) if field.name != "workings"]
    return {name: _as_json(getattr(metrics, name)) for name in published}


def _as_json(value: object) -> object:
    """Turn records into dictionaries, and tuples into lists."""
    if isinstance(value, tuple):
        return [_as_json(item) for item in value]
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    return value


def _peak(peak: Peak) -> Summary:
    return {
        "start": peak.start.isoformat(),
        "top": peak.top.isoformat(),
        "end": peak.end.isoformat(),
        "height_mmol_l": peak.height_mmol_l,
        "width_minutes": peak.width_minutes,
    }


def _region(region: Region | None) -> Summary | None:
    """Describe a region; None if it was skipped or there are too few peaks."""
    if region is None or region.ellipse is None:
        return None
    p_range, i_range = region.ranges
    return {
        "share": REGION_SHARE,
        "choices": len(region.points),
        "centre": region.ellipse.centre.tolist(),
        "shape": region.ellipse.shape.tolist(),
        "p_range": list(p_range),
        "i_range": list(i_range),
    }
