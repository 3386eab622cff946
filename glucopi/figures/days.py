"""A small picture of each day, all on one scale, as on an ambulatory glucose profile's report.

They are SVG, since 92 of them cost less than one Plotly chart.
"""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple
from urllib.parse import quote

import numpy as np

from glucopi.common.arrays import DAY, MINUTE, Floats
from glucopi.figures import style
from glucopi.figures.scale import GlucoseScale
from glucopi.finding import ScoredPeriod
from glucopi.metrics import IN_RANGE, VERY_LOW
from glucopi.peaks import Peaks
from glucopi.trace import MINUTES_A_DAY, STEP, Recording, break_indices

_HEIGHT = 500
"""A picture is a unit wide for each minute. The page stretches it, but not its lines."""


class _Span(NamedTuple):
    """A span of time that is coloured from the top of a picture, down to some depth."""

    start: datetime
    end: datetime
    depth: float
    color: str


def day_pictures(period: ScoredPeriod, peaks: Peaks = ()) -> list[str]:
    """Return the address of a picture for each day of a window, with any chosen peaks marked."""
    recording = period.recording
    scale = GlucoseScale.around(recording.glucose_mmol_l, period.wearer, recording.unit)
    very_low = style.tint(style.BAND_COLORS[VERY_LOW], 0.2)
    # A peak is a bar along the top, so that a grey printer tells it from a very low episode.
    boxes = [
        _Span(episode.start, episode.end, _HEIGHT, very_low)
        for episode in period.episodes
        if episode.kind == "very_low"
    ]
    boxes += [_Span(peak.start, peak.end, _HEIGHT / 12, style.PATIENT) for peak in peaks]
    pictures = []
    for day in period.by_day:
        midnight = np.datetime64(day.date, "s")
        parts = list(_background(scale))
        for start, end, depth, color in boxes:
            left, right = (np.array([start, end], dtype="datetime64[s]") - midnight) / MINUTE
            if right > 0 and left < MINUTES_A_DAY:
                parts.append(_box(left, right, 0, depth, color))
        # With a reading beyond each end, the line runs to the edges.
        readings = recording.between(midnight - STEP, midnight + DAY + STEP)
        if len(readings):
            parts += _readings(readings, midnight, scale)
        pictures.append(_as_address(parts))
    return pictures


def _background(scale: GlucoseScale) -> Iterator[str]:
    low, high = _down(np.array(scale.edges(IN_RANGE)), scale)
    yield _box(0, MINUTES_A_DAY, high, low, style.tint(style.GREEN, 0.14))
    noon = MINUTES_A_DAY // 2
    yield f"<path d='M{noon},0V{_HEIGHT}' stroke='{style.GREY}' stroke-width='0.5'/>"
    very_low = _down(np.array(scale.thresholds.very_low), scale)
    look = f"stroke='{style.BAND_COLORS[VERY_LOW]}' stroke-width='0.5' stroke-dasharray='2 2'"
    yield f"<path d='M0,{very_low:.0f}H{MINUTES_A_DAY}' {look}/>"


def _readings(readings: Recording, midnight: np.datetime64, scale: GlucoseScale) -> list[str]:
    """Draw the highs' areas under the line, and the lows' over it."""
    highs, lows = [], []
    for band, minutes, glucose in scale.excursions(readings, midnight):
        color, outline = style.BAND_COLORS[band], _path(minutes, glucose, scale)
        if band < IN_RANGE:
            lows.append(f"<path d='{outline}Z' fill='{color}' stroke='{color}' stroke-width='2'/>")
        else:
            highs.append(f"<path d='{outline}Z' fill='{color}' fill-opacity='0.75'/>")
    cuts = break_indices(readings)
    unbroken = zip(
        np.split((readings.times - midnight) / MINUTE, cuts),
        np.split(readings.values, cuts),
        strict=True,
    )
    line = "".join(_path(minutes, glucose, scale) for minutes, glucose in unbroken)
    return [*highs, f"<path d='{line}' stroke='{style.INK}'/>", *lows]


def _down(glucose: Floats, scale: GlucoseScale) -> Floats:
    return _HEIGHT * (scale.top - glucose) / scale.span


def _path(minutes: Floats, glucose: Floats, scale: GlucoseScale) -> str:
    corners = zip(minutes.tolist(), _down(glucose, scale).tolist(), strict=True)
    return "M" + "L".join(f"{x:.0f},{y:.0f}" for x, y in corners)


def _box(left: float, right: float, top: float, bottom: float, color: str) -> str:
    return f"<path d='M{left:.0f},{top:.0f}H{right:.0f}V{bottom:.0f}H{left:.0f}Z' fill='{color}'/>"


def _as_address(parts: list[str]) -> str:
    drawn = "".join(parts).replace("<path ", "<path vector-effect='non-scaling-stroke' ")
    svg = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {MINUTES_A_DAY} {_HEIGHT}' "
        f"preserveAspectRatio='none' fill='none' stroke-linejoin='round'>{drawn}</svg>"
    )
    return "data:image/svg+xml," + quote(svg, safe="=:/,'")
