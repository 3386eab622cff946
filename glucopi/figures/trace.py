"""The raw trace, a few days at a time, over an overview of the whole window."""

import math
from collections.abc import Sequence

import numpy as np

from glucopi.common.arrays import DAY, Times
from glucopi.figures import style
from glucopi.figures.style import Figure, Part
from glucopi.finding import ScoredPeriod
from glucopi.metrics import THRESHOLDS
from glucopi.peaks import Peak
from glucopi.trace import Recording, Unit, Window, break_indices, from_mmol_l

_MOST_DAY_LABELS = 14
_DAY_MS = 86_400_000


def trace_figure(
    period: ScoredPeriod, peaks: Sequence[Peak], unit: Unit, *, key: str, days_in_view: int | None
) -> Figure:
    """Draw the window's readings. The browser keeps its zoom for as long as ``key`` is the same."""
    recording, window = period.recording, period.window
    bottom, top = levels = glucose_view(recording, unit)
    logged_at = bottom + 0.06 * (top - bottom)
    grams = ["" if np.isnan(amount) else f", {amount:g} g" for amount in recording.meal_grams]
    meals = _logged(recording.meals, logged_at, "meal", "triangle-up", style.GREEN, grams)
    doses = _logged(recording.insulin, logged_at, "insulin", "circle-open", style.PURPLE)
    # trace.js turns these into a text for each reading, which would be far longer to send.
    reasons = [
        [f"{peak.start:%Y-%m-%dT%H:%M}", f"{peak.end:%Y-%m-%dT%H:%M}", f"<br>{_left_out(why)}"]
        for peak, why in period.left_out
    ]
    whole = [str(window.start), str(window.stop)]
    return style.figure(
        # The browser draws the readings a second time for the overview, on the second axes.
        [
            readings_line(recording, unit),
            meals,
            doses,
            *_summit_marks(period, unit, 0.06 * (top - bottom)),
        ],
        simulated=recording.simulated,
        mark={"yshift": -16},
        meta={"key": key, "whole": whole, "reasons": reasons},
        hoverdistance=30,
        shapes=[target_band(unit, "x", "y")],
        # .overview in assets/pages.css lies over the second axes, so it has these margins too.
        margin={"l": 52, "r": 14, "t": 4, "b": 18, "autoexpand": False},
        xaxis=style.axis(
            "",
            type="date",
            range=_first_view(window, peaks, days_in_view) if days_in_view else whole,
            tickformatstops=[
                {"dtickrange": [None, _DAY_MS - 1], "value": "%a %-d, %H:%M"},
                {"dtickrange": [_DAY_MS, None], "value": "%a %-d %b"},
            ],
            tickangle=0,
        ),
        yaxis=style.axis(unit, range=levels, domain=[0.29, 1]),
        xaxis2=day_axis(window.start, window.days, _MOST_DAY_LABELS, "%-d %b") | {"anchor": "y2"},
        yaxis2={"range": levels, "domain": [0, 0.15], "visible": False, "fixedrange": True},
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
    return {
        "shapes": [
            peak_shade(peak, x, y, opacity)
            for x, y, opacity in (("x", "y", 0.2), ("x2", "y2", 0.55))
            for peak in peaks
        ],
        "annotations": [peak_number(peak, n, "x", "y") for n, peak in enumerate(peaks, start=1)],
    }


def peak_shade(peak: Peak, x: str, y: str, opacity: float) -> Part:
    """Shade a peak on a pair of axes."""
    span = {"xref": x, "x0": str(peak.start), "x1": str(peak.end)}
    # The white edge parts two peaks that share a foot.
    edge = {"color": "white", "width": 1 if opacity < 0.5 else 0}
    return _area(
        style.tint(style.PATIENT, opacity), **span, yref=f"{y} domain", y0=0, y1=1, line=edge
    )


def peak_number(peak: Peak, number: int, x: str, y: str) -> Part:
    """Number a peak on a pair of axes."""
    font = {"size": 12, "color": style.PATIENT, "weight": 700}
    place = {"xref": x, "yref": f"{y} domain", "xanchor": "left", "yanchor": "top", "borderpad": 0}
    return style.label(str(peak.start), 1, str(number), font=font, **place)


def target_range(unit: Unit) -> list[float]:
    """Return the ends of the target range."""
    return [THRESHOLDS[unit].low, THRESHOLDS[unit].high]


def target_band(unit: Unit, x: str, y: str) -> Part:
    """Shade the target range on a pair of axes."""
    low, high = target_range(unit)
    edge = {"color": style.tint(style.GREEN, 0.45), "width": 0.6}
    return _area(
        style.TARGET_BAND, xref=f"{x} domain", x0=0, x1=1, yref=y, y0=low, y1=high, line=edge
    )


def glucose_view(recording: Recording, unit: Unit) -> list[float]:
    """Hold the readings and the target range, with room for marks below and numbers above."""
    extremes = from_mmol_l(np.quantile(recording.glucose_mmol_l, [0, 1]), unit).tolist()
    lowest, *_, highest = sorted([*extremes, *target_range(unit)])
    below = 0.16 if len(recording.meals) or len(recording.insulin) else 0.04
    return [lowest - below * (highest - lowest), highest + 0.1 * (highest - lowest)]


def day_axis(start: np.datetime64, days: int, most_labels: int, label: str) -> Part:
    """Make an axis of whole days. A date stands at its own noon, however many are left out."""
    every = math.ceil(days / most_labels)
    midnights = {"tick0": str(start), "dtick": _DAY_MS, "showgrid": days <= 2 * _MOST_DAY_LABELS}
    return style.axis(
        "",
        type="date",
        range=[str(start), str(start + days * DAY)],
        tick0=str(start + every // 2 * DAY + DAY / 2),
        dtick=every * _DAY_MS,
        tickformat=label,
        tickangle=0,
        showgrid=False,
        ticks="inside" if every > 1 else "",
        ticklen=3,
        minor=midnights | {"gridcolor": style.GREY, "gridwidth": 0.5},
    )


def readings_line(recording: Recording, unit: Unit) -> Part:
    """Draw readings as a line that is broken where the trace is."""
    cuts = break_indices(recording)
    times = np.insert(recording.times, cuts, recording.times[cuts]).astype("datetime64[m]")
    values = style.glucose(np.insert(recording.glucose_mmol_l, cuts, np.nan), unit)
    hover = style.glucose_hover(unit, "%{x|%a %-d %b %H:%M}")
    return style.line(times.astype(str).tolist(), values, style.INK, 1.4, hovertemplate=hover)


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
        over(scored, {"size": 5, "color": style.BLUE}, "scored", ["Scored peak"] * len(scored)),
        over([rise.peak for rise in left_out], cross, "left-out", reasons),
    ]


def _left_out(reason: str) -> str:
    return f"Rise left out: {reason}"


def _area(color: str, **corners: object) -> Part:
    return {"type": "rect", "layer": "below", "fillcolor": color, **corners}


def _logged(
    times: Times, level: float, what: str, symbol: str, color: str, amounts: Sequence[str] = ()
) -> Part:
    return style.markers(
        times.astype(str).tolist(),
        [level] * len(times),
        {"symbol": symbol, "size": 8, "color": color},
        uid=what,
        text=amounts or [""] * len(times),
        hovertemplate=f"Logged {what}, %{{x|%H:%M}}%{{text}}<extra></extra>",
    )


def _first_view(window: Window, peaks: Sequence[Peak], days: int) -> list[str]:
    """Open on the days that hold the most of the chosen peaks."""
    length = min(days, window.days) * DAY
    starts = np.arange(window.start, window.stop - length + DAY, DAY)
    tops = np.array([peak.top for peak in peaks], dtype="datetime64[s]")
    held = ((tops >= starts[:, None]) & (tops < starts[:, None] + length)).sum(axis=1)
    start = starts[held.argmax()]
    return [str(start), str(start + length)]
