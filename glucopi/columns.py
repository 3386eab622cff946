"""Findings and analyses as flat rows: the CSV columns that we publish."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from itertools import chain

from glucopi.analysis import Analysis
from glucopi.common.csv_text import Row
from glucopi.finding import (
    Delay,
    Finding,
    Panel,
    Placement,
    Strength,
    all_notices,
    finding_cautions,
    make_panel,
    place,
)
from glucopi.metrics import BAND_KEYS, TARGET_KEYS, Metrics

_DELAY_COLUMNS = ("delay_score", "delay_low", "delay_high", "delay_peaks", "delay_p", "delay_i")
_STRENGTH_COLUMNS = (
    "strength_percent",
    "strength_low",
    "strength_high",
    "strength_verdict",
    "gain",
)
_EPISODE_COLUMNS = (
    "low_episodes",
    "very_low_episodes",
    "extended_low_episodes",
    "high_episodes",
    "very_high_episodes",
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
    "strength_percent",
    "strength_low",
    "strength_high",
    "strength_verdict",
    "delay_score",
    "delay_low",
    "delay_high",
    "verdict",
    "delay_peaks",
)
FINDING_COLUMNS = (
    *_OF_THE_PANEL,
    *(column for column in ROW_COLUMNS if column not in (*_OF_THE_PANEL, *_OF_CHOSEN_PEAKS)),
)
"""The panel's numbers, and then all else that does not depend on a choice of peaks."""

_NESTED_METRICS = ("episodes", "diabetes_targets", "target_range_mmol_l", "targets", "workings")


def csv_columns(own_after: Mapping[str, Sequence[str]]) -> list[str]:
    """List ``file`` and ``ROW_COLUMNS``, with a table's own columns after the ones they follow."""
    columns = ["file"]
    for column in ROW_COLUMNS:
        columns += [column, *own_after.get(column, ())]
    return columns


def finding_row(finding: Finding) -> Row:
    """Return a finding's ``FINDING_COLUMNS``."""
    period = finding.period
    panel = make_panel(finding, period.recording.unit)
    notices = all_notices(period, finding_cautions(finding))
    cells = _cells(finding, place(finding, point=None), panel, notices)
    return {column: cells[column] for column in FINDING_COLUMNS}


def analysis_row(analysis: Analysis) -> Row:
    """Return an analysis's ``ROW_COLUMNS``: its finding, and the fit of its chosen peaks."""
    cells = _cells(analysis.finding, analysis.placement, analysis.panel(), analysis.notices)
    cells["peaks"] = len(analysis.peaks)
    cells |= asdict(analysis.fit) if analysis.fit else dict.fromkeys(_FIT_COLUMNS)
    return {column: cells[column] for column in ROW_COLUMNS}


def delay_columns(delay: Delay | None) -> Row:
    """Flatten a delay score."""
    if delay is None:
        return dict.fromkeys((*_DELAY_COLUMNS, "healthy_limit"))
    low, high = delay.interval or (None, None)
    values = (delay.score, low, high, delay.peaks, *delay.point)
    return dict(zip(_DELAY_COLUMNS, values, strict=True), healthy_limit=delay.healthy_limit)


def strength_columns(strength: Strength | None) -> Row:
    """Flatten control strength."""
    if strength is None:
        return dict.fromkeys(_STRENGTH_COLUMNS)
    low, high = strength.interval or (None, None)
    values = (strength.percent, low, high, strength.verdict, strength.gain)
    return dict(zip(_STRENGTH_COLUMNS, values, strict=True))


def metric_columns(metrics: Metrics) -> Row:
    """Flatten the standard metrics."""
    plain = [field.name for field in fields(metrics) if field.name not in _NESTED_METRICS]
    row: Row = {name: getattr(metrics, name) for name in plain}
    row["unresolved"] = " ".join(metrics.unresolved)
    row["flags"] = " ".join(metrics.flags)
    row["target_low_mmol_l"], row["target_high_mmol_l"] = metrics.target_range_mmol_l
    row["missed_targets"] = " ".join(metrics.missed)
    for kind, number in asdict(metrics.episodes).items():
        row[f"{kind}_episodes"] = number
    for target in metrics.diabetes_targets:
        row[_TARGET_COLUMNS[target.metric]] = target.met
    return row


def _cells(finding: Finding, placement: Placement, panel: Panel, notices: Sequence[str]) -> Row:
    period = finding.period
    recording, typical = period.recording, period.typical_peak
    return {
        "simulated": recording.simulated,
        "source": recording.source,
        "sensor": recording.sensor,
        "from": str(period.window.first),
        "to": str(period.window.last),
        "sigma_mmol_l": period.sigma_mmol_l,
        "typical_rise_mmol_l": typical.rise_mmol_l if typical else None,
        "typical_minutes": typical.minutes if typical else None,
        "patient": period.patient,
        "diabetes_assumed": period.wearer.is_assumed,
        "headline": panel.headline,
        "mark": panel.mark,
        "notices": " ".join(notices),
        **asdict(placement),
        **metric_columns(period.metrics),
        **delay_columns(finding.delay),
        **strength_columns(finding.strength),
    }
