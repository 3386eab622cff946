"""Two visits on one chart, and each line of the panel over time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from glucopi.common.wording import count
from glucopi.figures import style
from glucopi.figures.peaks import MINUTES_TITLE
from glucopi.figures.profile import median_line, over_the_day, percentile_area
from glucopi.figures.scale import GlucoseScale
from glucopi.figures.style import Figure, Part
from glucopi.finding import Finding, ScoredPeriod, strength_limit
from glucopi.metrics import LOW, VERY_HIGH, daily_profile
from glucopi.peaks import average_peaks
from glucopi.reference import Reference
from glucopi.trace import Unit

_LOOKS = ((style.BLUE, "dash"), (style.PATIENT, "solid"))
"""Of the earlier visit and the later."""
_LEAST_PERCENT_SPAN = 25
_USUAL_STRENGTHS = [40, 120]
_USUAL_DELAYS = [0, 0.6]
"""These are always in view, so that a small change looks small."""
_PANES = 4
_PANE_GAP = 0.05


class _Estimate(NamedTuple):
    value: float
    interval: tuple[float, float] | None


def profiles_figure(visits: Sequence[ScoredPeriod], unit: Unit) -> Figure:
    """Draw the median and the middle half of one or two visits' glucose by time of day."""
    profiles = [daily_profile(visit.recording) for visit in visits]
    drawn = [profile.percentiles_mmol_l[1:-1] for profile in profiles]
    scale = GlucoseScale.around(drawn, visits[-1].wearer, unit)
    data = []
    for visit, profile, (color, dash) in zip(visits, profiles, _LOOKS[-len(visits) :], strict=True):
        name = str(visit.window)
        if np.isnan(profile.percentiles_mmol_l).all():
            name += " (under 3 days: no profile)"
        middle_half = percentile_area(profile, 25, scale, style.tint(color, 0.18))
        data += [middle_half | {"showlegend": False}, median_line(profile, unit, name, color, dash)]
    chart = over_the_day(data, scale, simulated=visits[0].recording.simulated)
    chart["layout"]["shapes"] += scale.tints()
    return chart


def typical_peaks_figure(visits: Sequence[ScoredPeriod], unit: Unit) -> Figure:
    """Draw the average of all scored peaks of one or two visits."""
    if not any(visit.fitted for visit in visits):
        return style.blank("There is no usable peak to draw.")
    data, levels = [], []
    for visit, (color, dash) in zip(visits, _LOOKS[-len(visits) :], strict=True):
        peaks = list(visit.fitted)
        x = y = [None]  # keeps a visit with no peak in the legend
        if peaks:
            average = average_peaks(peaks)
            x, y = average.minutes.tolist(), style.glucose(average.glucose_mmol_l, unit)
            levels += average.glucose_mmol_l.tolist()
        name = f"{visit.window} ({count(len(peaks), 'peak')})"
        hover = style.glucose_hover(unit, name)
        data.append(style.line(x, y, color, 2.5, dash, name=name, hovertemplate=hover))
    scale = GlucoseScale.around(levels, visits[-1].wearer, unit)
    return style.figure(
        data,
        simulated=visits[0].recording.simulated,
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        xaxis=style.axis(MINUTES_TITLE),
        yaxis=scale.axis(f"Glucose ({unit})"),
        shapes=[*scale.shapes(), *scale.tints()],
        annotations=[scale.very_low_label()],
        margin={"l": 48, "r": 26, "t": 24, "b": 38},
    )


def trend_figure(visits: Sequence[Finding], unit: Unit) -> Figure:
    """Draw mean glucose, the time out of range, strength and delay, at each visit's middle day."""
    windows, reference = [visit.period.window for visit in visits], visits[0].reference
    metrics = [visit.period.metrics for visit in visits]
    shared: Part = {
        "x": [str(window.start + (window.stop - window.start) // 2) for window in windows],
        "text": [f"Visit {number}: {window}" for number, window in enumerate(windows, start=1)],
    }
    strengths = [_strength_of(visit) for visit in visits]
    delays = [_delay_of(visit) for visit in visits]
    means = [one.mean_mmol_l for one in metrics]
    below = [one.below_target_percent for one in metrics]
    above = [one.above_target_percent for one in metrics]
    scale = GlucoseScale.around(means, metrics[-1].wearer, unit)
    data = [
        _series(style.glucose(means, unit), "y", style.INK, ".3~r"),
        _series(below, "y2", style.BAND_COLORS[LOW], ".1f", "Below"),
        _series(above, "y2", style.BAND_COLORS[VERY_HIGH], ".1f", "Above"),
        _estimates(strengths, "y3", ".0f"),
        _estimates(delays, "y4", ".2f"),
    ]
    most_out = max(*below, *above, _LEAST_PERCENT_SPAN)
    axes = [
        scale.axis(f"Mean ({unit})"),
        style.axis("Time (%)", range=[-0.08 * most_out, 1.12 * most_out]),
        style.strength_axis("Strength (%)", autorangeoptions={"include": _USUAL_STRENGTHS}),
        style.axis("Delay", autorangeoptions={"include": _USUAL_DELAYS}),
    ]
    has_diabetes = any(one.wearer.has_diabetes for one in metrics)
    return style.figure(
        [trace | shared for trace in data],
        simulated=visits[0].period.recording.simulated,
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        margin={"l": 48, "r": 26, "t": 24, "b": 38},
        xaxis=style.axis("", type="date", anchor="y4", hoverformat="%-d %b %Y"),
        shapes=[*scale.shapes(), *scale.tints(), *([] if has_diabetes else _limits(reference))],
        annotations=[scale.very_low_label()],
        **_stacked(axes),
    )


def _strength_of(visit: Finding) -> _Estimate | None:
    return _Estimate(visit.strength.percent, visit.strength.interval) if visit.strength else None


def _delay_of(visit: Finding) -> _Estimate | None:
    return _Estimate(visit.delay.score, visit.delay.interval) if visit.delay else None


def _stacked(axes: Sequence[Part]) -> dict[str, Part]:
    """Give each pane's axis its name and its share of the height, from the top down."""
    stacked = {}
    for at, axis in enumerate(axes):
        name, gap_above = (f"yaxis{at + 1}", _PANE_GAP) if at else ("yaxis", 0)
        bottom, top = 1 - (at + 1) / _PANES, 1 - at / _PANES - gap_above
        stacked[name] = axis | {"domain": [bottom, top]}
    return stacked


def _limits(reference: Reference) -> list[Part]:
    """Draw the healthy limits of strength and delay."""
    across = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "layer": "below"}
    look = {"line": {"color": style.BLUE, "width": 1.6}, "name": "Healthy limit"}
    return [
        across | look | {"yref": y, "y0": level, "y1": level, "showlegend": y == "y3"}
        for y, level in (("y3", strength_limit(reference)), ("y4", reference.healthy_limit))
    ]


def _series(values: Sequence[float | None], y: str, color: str, spec: str, side: str = "") -> Part:
    name = f"{side} range" if side else ""
    symbol = {"Below": "triangle-down", "Above": "triangle-up"}.get(side, "circle")
    return style.line(
        None,
        list(values),
        color,
        1,
        mode="lines+markers",
        marker={"size": 8, "symbol": symbol},
        yaxis=y,
        name=name,
        showlegend=bool(name),
        hovertemplate=f"%{{text}}<br>{name} <b>%{{y:{spec}}}</b><extra></extra>",
    )


def _estimates(estimates: Sequence[_Estimate | None], y: str, spec: str) -> Part:
    """Draw values with their intervals. One without is left out, as it would look the surest."""
    values: list[float | None] = [None] * len(estimates)
    up, down = values.copy(), values.copy()
    for at, estimate in enumerate(estimates):
        if estimate and estimate.interval:
            value, (low, high) = estimate.value, estimate.interval
            values[at], up[at], down[at] = value, high - value, value - low
    bars = {"array": up, "arrayminus": down, "color": style.PATIENT, "thickness": 1.5, "width": 0}
    return _series(values, y, style.PATIENT, spec) | {"error_y": bars}
