"""The raw trace, a few days at a time, over an overview of the whole window."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from glucopi.common.arrays import DAY
from glucopi.figures import readings, style
from glucopi.figures.scale import GlucoseScale
from glucopi.figures.style import Figure, Part
from glucopi.finding import ScoredPeriod
from glucopi.metrics import by_severity
from glucopi.peaks import Peak
from glucopi.trace import DOSE_KINDS, Unit, Window, from_mmol_l

_MOST_DAY_LABELS = 14
_DAY_MS = 86_400_000
_MARK_ROOM = 0.06
"""The share of the axis that a row of marks takes."""


def trace_figure(
    period: ScoredPeriod, peaks: Sequence[Peak], unit: Unit, *, key: str, days_in_view: int | None
) -> Figure:
    """Draw the window's readings. The browser keeps its zoom for as long as ``key`` is the same."""
    recording, window = period.recording, period.window
    whole_scale = GlucoseScale.around(recording.glucose_mmol_l, period.wearer, unit)
    room = _MARK_ROOM * whole_scale.span
    has_log = len(recording.meals) or len(recording.insulin)
    scale = replace(
        whole_scale,
        bottom=whole_scale.bottom - (2 * room if has_log else 0),
        top=whole_scale.top + room,
    )
    logged = [readings.meal_marks(recording, scale.bottom + room)]
    logged += [readings.dose_marks(recording, kind, scale.bottom + room) for kind in DOSE_KINDS]
    # trace.js turns these into a text for each reading, which would be far longer to send.
    reasons = [
        [f"{peak.start:%Y-%m-%dT%H:%M}", f"{peak.end:%Y-%m-%dT%H:%M}", f"<br>{_left_out(why)}"]
        for peak, why in period.left_out
    ]
    whole = [str(window.start), str(window.stop)]
    return style.figure(
        # The browser draws the readings a second time for the overview, on the second axes.
        [
            *readings.readings_traces(recording, scale),
            *(marks for marks in logged if marks["x"]),
            *_summit_marks(period, unit, room),
        ],
        simulated=recording.simulated,
        mark={"yshift": -16},
        meta={"key": key, "whole": whole, "reasons": reasons},
        hoverdistance=30,
        shapes=[*scale.shapes(), *readings.shade_very_lows(period.episodes)],
        annotations=[scale.very_low_label()],
        # .overview in assets/pages.css lies over the second axes, so it has these margins too.
        margin={"l": 52, "r": 24, "t": 4, "b": 18, "autoexpand": False},
        xaxis=style.axis(
            "",
            type="date",
            range=_first_view(period, peaks, days_in_view) if days_in_view else whole,
            tickformatstops=[
                {"dtickrange": [None, _DAY_MS - 1], "value": "%a %-d, %H:%M"},
                {"dtickrange": [_DAY_MS, None], "value": "%a %-d %b"},
            ],
            tickangle=0,
        ),
        yaxis=scale.axis(unit, domain=[0.29, 1]),
        xaxis2=_day_axis(window) | {"anchor": "y2"},
        yaxis2={
            "range": [whole_scale.bottom, whole_scale.top],
            "domain": [0, 0.15],
            "visible": False,
            "fixedrange": True,
        },
    )


def trace_alone(period: ScoredPeriod, peaks: Sequence[Peak], unit: Unit) -> Figure:
    """Draw the whole window with the chosen peaks, and without the overview that the app adds."""
    chart = trace_figure(period, peaks, unit, key="", days_in_view=None)
    layout, marks = chart["layout"], peak_marks(peaks)
    del layout["xaxis2"], layout["yaxis2"], layout["yaxis"]["domain"], layout["meta"]
    layout["shapes"] += [shade for shade in marks["shapes"] if shade["xref"] == "x"]
    layout["annotations"] = [*layout.get("annotations", []), *marks["annotations"]]
    layout["margin"]["b"] = 38
    return chart


def peak_marks(peaks: Sequence[Peak]) -> Part:
    """Shade and number the chosen peaks. These are sent apart, since a brush changes only them."""
    shades, numbers = [], []
    for number, peak in enumerate(peaks, start=1):
        # The white edge parts two peaks that share a foot.
        edge = {"line": {"color": "white", "width": 1}}
        shades.append(readings.shade(peak.start, peak.end, style.tint(style.PATIENT, 0.15)) | edge)
        shades.append(
            readings.shade(peak.start, peak.end, style.tint(style.PATIENT, 0.4), "x2", "y2")
        )
        font = {"size": 12, "color": style.PATIENT, "weight": 700}
        place: Part = {"yref": "y domain", "xanchor": "left", "yanchor": "top", "borderpad": 0}
        numbers.append(style.label(str(peak.start), 1, str(number), xref="x", font=font, **place))
    return {"shapes": shades, "annotations": numbers}


def _day_axis(window: Window) -> Part:
    """Make an axis of whole days. A date stands at its own noon, however many are left out."""
    every = math.ceil(window.days / _MOST_DAY_LABELS)
    midnights = {
        "tick0": str(window.start),
        "dtick": _DAY_MS,
        "showgrid": window.days <= 2 * _MOST_DAY_LABELS,
    }
    return style.axis(
        "",
        type="date",
        range=[str(window.start), str(window.stop)],
        tick0=str(window.start + every // 2 * DAY + DAY / 2),
        dtick=every * _DAY_MS,
        tickformat="%-d %b",
        tickangle=0,
        showgrid=False,
        ticks="inside" if every > 1 else "",
        ticklen=3,
        minor=midnights | {"gridcolor": style.GREY, "gridwidth": 0.5},
    )


def _summit_marks(period: ScoredPeriod, unit: Unit, lift: float) -> list[Part]:
    """Put a dot over each peak that the result rests on, and a cross over each other rise."""

    def over(peaks: Sequence[Peak], marker: Part, uid: str, texts: Sequence[str]) -> Part:
        return style.markers(
            [str(peak.top) for peak in peaks],
            style.numbers([from_mmol_l(max(peak.glucose_mmol_l), unit) + lift for peak in peaks]),
            marker,
            uid=uid,
            text=texts,
            hovertemplate="%{text}<extra></extra>",
        )

    scored, left_out = [*period.fitted], period.left_out
    reasons = [_left_out(rise.obstacle) for rise in left_out]
    cross = {"symbol": "x-thin", "size": 5, "line": {"color": style.MUTED, "width": 1.2}}
    return [
        over(scored, {"size": 5, "color": style.PATIENT}, "scored", ["Scored peak"] * len(scored)),
        over([rise.peak for rise in left_out], cross, "left-out", reasons),
    ]


def _left_out(reason: str) -> str:
    return f"Rise left out: {reason}"


def _first_view(period: ScoredPeriod, peaks: Sequence[Peak], days: int) -> list[str]:
    """Open on the days that hold the most chosen peaks, and the worst low, if lows matter."""
    window, metrics = period.window, period.metrics
    length = min(days, window.days) * DAY
    starts = np.arange(window.start, window.stop - length + DAY, DAY)
    if metrics.episodes.low and (metrics.misses_low_goal or metrics.has_severe_low_with_diabetes):
        moment = np.datetime64(by_severity(period.episodes)[0].start)
        starts = starts[(starts <= moment) & (moment < starts + length)]
    tops = np.array([peak.top for peak in peaks], dtype="datetime64[s]")
    held = ((tops >= starts[:, None]) & (tops < starts[:, None] + length)).sum(axis=1)
    start = starts[held.argmax()]
    return [str(start), str(start + length)]
