"""Recordings and analyses as plain dictionaries: the JSON keys and CSV columns that we publish."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from itertools import chain
from typing import Any

import numpy as np

from glucopi.analysis import Analysis, require_analysis
from glucopi.control import Fit
from glucopi.finding import REGION_SHARE, Delay, Region, Strength
from glucopi.metrics import BAND_KEYS, TARGET_KEYS, Metrics
from glucopi.peaks import Peak
from glucopi.trace import Recording

Summary = dict[str, Any]

_DELAY_COLUMNS = ("delay_score", "delay_low", "delay_high", "delay_peaks", "delay_p", "delay_i")
_STRENGTH_COLUMNS = (
    "strength_percent",
    "strength_low",
    "strength_high",
    "strength_verdict",
    "gain",
)
_EPISODE_COLUMNS = tuple(
    f"{kind}_episodes" for kind in ("low", "very_low", "extended_low", "high", "very_high")
)
_TARGET_COLUMNS = {
    key: f"diabetes_target_{key.removesuffix('_percent')}_met" for key in TARGET_KEYS
}
_FIT_COLUMNS = ("p_indicator", "i_indicator", "mismatch", "a1", "a2", "decay", "amplitude", "shift")
_RANK_COLUMNS = ("p_percentile", "i_percentile")
_COLUMNS_BY_PART = {
    "data": ("simulated", "from", "to", "peaks", "sigma_mmol_l"),
    "fit": _FIT_COLUMNS,
    "placement": ("verdict", "direction", "agreement_percent", *_RANK_COLUMNS),
    "metrics": ("mean_mmol_l", "sd_mmol_l", "cv_percent", "gmi_percent", *BAND_KEYS),
    "remarks": ("coverage_percent", "enough_data", "reference", "notices"),
    "delay": (*_DELAY_COLUMNS, "healthy_limit", "typical_rise_mmol_l", "typical_minutes"),
    "ranges": ("gmi_mmol_mol", "tight_range_percent", "below_range_percent", "above_range_percent"),
    "sensor limits": ("beyond_limit_percent", "unresolved"),
    "episodes": _EPISODE_COLUMNS,
    "targets for diabetes": tuple(_TARGET_COLUMNS.values()),
    "origin": ("source", "sensor"),
    "strength and flags": (*_STRENGTH_COLUMNS, "flags"),
}
_LATEST_BY_PART = {
    "result": ("patient", "diabetes_assumed", "headline", "mark"),
    "own range": ("in_target_percent", "below_target_percent", "above_target_percent"),
    "own goals": ("target_low_mmol_l", "target_high_mmol_l", "missed_targets", "gri"),
    "lows": ("nights_with_low", "nights", "longest_low_minutes"),
    "highs": ("extended_high_episodes",),
}
LATEST_COLUMNS = tuple(chain(*_LATEST_BY_PART.values()))
"""Every table has these last, so that the columns of earlier releases keep their places."""
ROW_COLUMNS = (*chain(*_COLUMNS_BY_PART.values()), *LATEST_COLUMNS)

_OF_CHOSEN_PEAKS = ("peaks", *_FIT_COLUMNS, *_RANK_COLUMNS)
_OF_THE_PANEL = (
    "mean_mmol_l",
    "below_range_percent",
    "in_range_percent",
    "above_range_percent",
    "flags",
    *_STRENGTH_COLUMNS[:4],
    *_DELAY_COLUMNS[:3],
    "verdict",
    "delay_peaks",
)
FINDING_COLUMNS = (
    *_OF_THE_PANEL,
    *(column for column in ROW_COLUMNS if column not in (*_OF_THE_PANEL, *_OF_CHOSEN_PEAKS)),
)
"""The panel's numbers, and then all else that does not depend on a choice of peaks."""


def summarize_recording(recording: Recording) -> Summary:
    """Describe a whole file. The mean leaves out readings given only as "Low" or "High"."""
    measured = recording.glucose_mmol_l[~recording.out_of_range]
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
        "mean_mmol_l": float(measured.mean()) if len(measured) else None,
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
        "peaks": [summarize_peak(peak) for peak in analysis.peaks],
        "candidates": len(analysis.candidates),
        "hand_picked": analysis.hand_picked,
        "sigma_mmol_l": analysis.sigma_mmol_l,
        "representative_mmol_l": average.glucose_mmol_l.tolist() if average else None,
        **(asdict(fit) if fit else dict.fromkeys(field.name for field in fields(Fit))),
        "suggested_point": list(suggested.point) if suggested else None,
        "region": summarize_region(analysis.region),
        "delay": summarize_delay(analysis.delay),
        "strength": summarize_strength(analysis.strength),
        "typical_peak": typical and typical._asdict(),
        "placement": asdict(analysis.placement),
        "metrics": summarize_metrics(analysis.metrics),
        "notices": list(analysis.notices),
        "patient": analysis.patient,
        "diabetes_assumed": analysis.period.wearer.is_assumed,
        "headline": panel.headline,
        "mark": panel.mark,
        "patterns": [asdict(pattern) for pattern in analysis.patterns],
    }


def summarize_delay(delay: Delay | None) -> Summary | None:
    """Describe a delay score."""
    if delay is None:
        return None
    return {
        "score": delay.score,
        "interval": delay.interval and list(delay.interval),
        "peaks": delay.peaks,
        "point": list(delay.point),
        "healthy_limit": delay.healthy_limit,
    }


def summarize_strength(strength: Strength | None) -> Summary | None:
    """Describe control strength."""
    if strength is None:
        return None
    interval = strength.interval and list(strength.interval)
    return asdict(strength) | {"interval": interval, "verdict": strength.verdict}


def summarize_metrics(metrics: Metrics) -> Summary:
    """Describe the standard metrics."""
    plain = asdict(metrics)
    del plain["workings"]
    return {key: list(value) if isinstance(value, tuple) else value for key, value in plain.items()}


def summarize_peak(peak: Peak) -> Summary:
    """Describe one peak."""
    return {
        "start": peak.start.isoformat(),
        "top": peak.top.isoformat(),
        "end": peak.end.isoformat(),
        "height_mmol_l": peak.height_mmol_l,
        "width_minutes": peak.width_minutes,
    }


def csv_columns(own_after: Mapping[str, Sequence[str]]) -> list[str]:
    """List ``file`` and ``ROW_COLUMNS``, with a table's own columns after the ones they follow."""
    columns = ["file"]
    for column in ROW_COLUMNS:
        columns += [column, *own_after.get(column, ())]
    return columns


def to_row(summary: Summary) -> Summary:
    """Flatten the summary of an analysis to ``ROW_COLUMNS``."""
    flat = {
        **summary,
        **summary["window"],
        **summary["placement"],
        **metric_columns(summary["metrics"]),
        **delay_columns(summary["delay"]),
        **strength_columns(summary["strength"]),
        **{f"typical_{key}": value for key, value in (summary["typical_peak"] or {}).items()},
        "peaks": len(summary["peaks"]),
        "notices": " ".join(summary["notices"]),
    }
    return {column: flat.get(column) for column in ROW_COLUMNS}


def delay_columns(delay: Summary | None) -> Summary:
    """Flatten the summary of a delay score."""
    if delay is None:
        return dict.fromkeys((*_DELAY_COLUMNS, "healthy_limit"))
    values = (delay["score"], *(delay["interval"] or (None, None)), delay["peaks"], *delay["point"])
    return dict(zip(_DELAY_COLUMNS, values, strict=True), healthy_limit=delay["healthy_limit"])


def strength_columns(strength: Summary | None) -> Summary:
    """Flatten the summary of control strength."""
    if strength is None:
        return dict.fromkeys(_STRENGTH_COLUMNS)
    ends = strength["interval"] or (None, None)
    values = (strength["percent"], *ends, strength["verdict"], strength["gain"])
    return dict(zip(_STRENGTH_COLUMNS, values, strict=True))


def metric_columns(metrics: Summary) -> Summary:
    """Flatten the summary of the standard metrics."""
    flat: Summary = metrics | {key: " ".join(metrics[key]) for key in ("unresolved", "flags")}
    episodes, targets = flat.pop("episodes"), flat.pop("diabetes_targets")
    flat["target_low_mmol_l"], flat["target_high_mmol_l"] = flat.pop("target_range_mmol_l")
    missed = [target["metric"] for target in flat.pop("targets") if target["met"] is False]
    flat["missed_targets"] = " ".join(missed)
    flat |= {f"{kind}_episodes": number for kind, number in episodes.items()}
    return flat | {_TARGET_COLUMNS[target["metric"]]: target["met"] for target in targets}


def summarize_region(region: Region | None) -> Summary | None:
    """Describe a region; None if it was skipped or there are too few peaks."""
    if region is None or region.ellipse is None:
        return None
    tail = (1 - REGION_SHARE) / 2
    p_range, i_range = np.quantile(region.points, [tail, 1 - tail], axis=0).T.tolist()
    return {
        "share": REGION_SHARE,
        "choices": len(region.points),
        "centre": region.ellipse.centre.tolist(),
        "shape": region.ellipse.shape.tolist(),
        "p_range": p_range,
        "i_range": i_range,
    }
