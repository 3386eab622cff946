"""Every day of a window in strips, as on an ambulatory glucose profile's report."""

import math

import numpy as np

from glucopi.common.arrays import DAY
from glucopi.figures import style, trace
from glucopi.figures.style import Figure, Part
from glucopi.peaks import Peaks, Period
from glucopi.trace import Unit

_WEEK = 7
_MOST_STRIPS = 3
_LABEL_SHARE = 0.24
"""Of a strip's height, for the dates above it."""


def days_figure(period: Period, peaks: Peaks, unit: Unit) -> Figure:
    """Draw the days a week to a strip, or more for a long window, with the chosen peaks marked."""
    window = period.window
    length = max(_WEEK, math.ceil(window.days / _MOST_STRIPS))
    starts = np.arange(window.start, window.stop, length * DAY)
    layout: Part = {"shapes": [], "annotations": []}
    lines = []
    for strip, start in enumerate(starts):
        number, stop = str(strip + 1) if strip else "", start + length * DAY
        x, y, top = f"x{number}", f"y{number}", 1 - strip / len(starts)
        line = trace.readings_line(period.recording.between(start, stop), unit)
        lines.append(line | {"xaxis": x, "yaxis": y, "line": {"color": style.INK, "width": 0.9}})
        layout[f"xaxis{number}"] = trace.day_axis(start, length, _WEEK, "%a %-d %b") | {
            "anchor": y,
            "side": "top",
        }
        layout[f"yaxis{number}"] = style.axis(
            unit,
            anchor=x,
            range=trace.glucose_view(period.recording, unit),
            domain=[max(top - 1 / len(starts), 0), top - _LABEL_SHARE / len(starts)],
            tickvals=trace.target_range(unit),
            showgrid=False,
        )
        layout["shapes"].append(trace.target_band(unit, x, y))
        for count, peak in enumerate(peaks, start=1):
            if start < np.datetime64(peak.end) and np.datetime64(peak.start) < stop:
                layout["shapes"].append(trace.peak_shade(peak, x, y, 0.3))
            if start <= np.datetime64(peak.start) < stop:
                layout["annotations"].append(trace.peak_number(peak, count, x, y))
    margin = {"l": 48, "r": 2, "t": 2, "b": 4}
    return style.figure(lines, simulated=period.recording.simulated, margin=margin, **layout)
