"""Readings over time, coloured where they leave the range, and what was logged beside them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

import numpy as np

from glucopi.common.arrays import Times
from glucopi.figures import style
from glucopi.figures.scale import GlucoseScale
from glucopi.figures.style import Part
from glucopi.metrics import IN_RANGE, VERY_LOW, Episode
from glucopi.trace import LONG, RAPID, UNKNOWN_KIND, Recording, break_indices

DOSE_NAMES = {RAPID: "Rapid insulin", LONG: "Long insulin", UNKNOWN_KIND: "Insulin"}
DOSE_MARKERS: dict[str, Part] = {
    RAPID: {"symbol": "circle", "size": 7, "color": style.BLUE},
    LONG: {"symbol": "square", "size": 8, "color": style.INK},
    UNKNOWN_KIND: {"symbol": "circle-open", "size": 7, "color": style.BLUE},
}
MEAL_MARKER: Part = {"symbol": "triangle-up", "size": 8, "color": style.MUTED}


def readings_traces(recording: Recording, scale: GlucoseScale) -> list[Part]:
    """Draw the readings as a line, and then an area in each band's colour where they enter it."""
    return [_line(recording, scale), *_areas(recording, scale)]


def shade_very_lows(episodes: Iterable[Episode]) -> list[Part]:
    """Shade each very low episode from top to bottom, since the dip itself is only a few pixels."""
    color = style.tint(style.BAND_COLORS[VERY_LOW], 0.16)
    return [shade(one.start, one.end, color) for one in episodes if one.kind == "very_low"]


def shade(start: datetime, end: datetime, color: str, x: str = "x", y: str = "y") -> Part:
    """Shade a span of time on a pair of axes."""
    span = {"xref": x, "x0": str(start), "x1": str(end), "yref": f"{y} domain", "y0": 0, "y1": 1}
    return {"type": "rect", "layer": "below", "fillcolor": color, "line": {"width": 0}, **span}


def meal_marks(recording: Recording, level: float) -> Part:
    """Mark the logged meals at one height."""
    grams = ["" if np.isnan(amount) else f", {amount:g} g" for amount in recording.meal_grams]
    return _logged(recording.meals, level, MEAL_MARKER, "Logged meal", grams) | {"uid": "meal"}


def dose_marks(recording: Recording, kind: str, level: float) -> Part:
    """Mark the logged doses of one kind at one height."""
    doses = recording.doses.take(recording.doses.kinds == kind)
    units = [", no dose logged" if np.isnan(one) else f", {one:g} units" for one in doses.units]
    marks = _logged(doses.times, level, DOSE_MARKERS[kind], DOSE_NAMES[kind], units)
    return marks | {"uid": f"insulin-{kind}"}


def _line(recording: Recording, scale: GlucoseScale) -> Part:
    """Draw readings as a line that is broken where the trace is."""
    cuts = break_indices(recording)
    times = np.insert(recording.times, cuts, recording.times[cuts]).astype("datetime64[m]")
    values = style.glucose(np.insert(recording.glucose_mmol_l, cuts, np.nan), scale.unit)
    hover = style.glucose_hover(scale.unit, "%{x|%a %-d %b %H:%M}")
    return style.line(times.astype(str).tolist(), values, style.INK, 1.4, hovertemplate=hover)


def _areas(recording: Recording, scale: GlucoseScale) -> list[Part]:
    epoch = np.datetime64(0, "s")
    corners: dict[int, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for band, minutes, glucose in scale.excursions(recording, epoch):
        # Plotly takes a date as milliseconds too, and begins a new area after each gap.
        corners[band][0].extend([*(60_000 * minutes.round(1)), np.nan])
        corners[band][1].extend([*glucose, np.nan])
    areas = []
    for band, (x, y) in corners.items():
        color, is_low = style.BAND_COLORS[band], band < IN_RANGE
        fill = {"fill": "toself", "fillcolor": color if is_low else style.tint(color, 0.6)}
        # A low is often too shallow for its area to show, so it gets an outline too.
        width = 2 if is_low else 0
        areas.append(
            style.line(style.numbers(x, 0), style.numbers(y, 2), color, width, **fill)
            | {"uid": f"band-{band}"}
        )
    return areas


def _logged(times: Times, level: float, marker: Part, name: str, amounts: list[str]) -> Part:
    return style.markers(
        times.astype(str).tolist(),
        [level] * len(times),
        marker,
        text=amounts,
        hovertemplate=f"{name}, %{{x|%H:%M}}%{{text}}<extra></extra>",
    )
