"""Peaks lined up at their summits."""

from collections.abc import Mapping, Sequence

import numpy as np

from glucopi.common.wording import format_time
from glucopi.figures import style
from glucopi.figures.style import Figure
from glucopi.peaks import Peak, Peaks, average_peaks
from glucopi.trace import STEP_MINUTES, Unit, format_glucose, from_mmol_l

MINUTES_TITLE = "Minutes from the summit"


def average_figure(peaks: Sequence[Peak], unit: Unit, *, simulated: bool) -> Figure:
    """Draw the chosen peaks in grey, with their average and the set point."""
    if not peaks:
        return style.blank("No peaks chosen. Drag across a peak on the trace.")
    average = average_peaks(peaks)
    singles = [
        style.line(
            ((np.arange(len(peak.glucose_mmol_l)) - peak.top_index) * STEP_MINUTES).tolist(),
            style.glucose(peak.glucose_mmol_l, unit),
            style.GREY,
            1.2,
            hovertemplate=style.glucose_hover(unit, f"Peak {number}, {format_time(peak.top)}"),
        )
        for number, peak in enumerate(peaks, start=1)
    ]
    minutes, values = average.minutes.tolist(), style.glucose(average.glucose_mmol_l, unit)
    mean = style.line(
        minutes, values, style.INK, 3, hovertemplate=style.glucose_hover(unit, "Average")
    )
    level = from_mmol_l(average.set_point_mmol_l, unit)
    across = {"xref": "paper", "x0": 0, "x1": 1, "y0": level, "y1": level}
    dashes = {"color": style.MUTED, "width": 1.2, "dash": "dash"}
    set_point = f"set point {format_glucose(average.set_point_mmol_l, unit)}"
    return style.figure(
        [*singles, mean],
        simulated=simulated,
        xaxis=style.axis(MINUTES_TITLE),
        yaxis=style.axis(unit),
        shapes=[{"type": "line", "line": dashes, **across}],
        annotations=[
            style.label(0, level, set_point, yanchor="top", yshift=-1, bgcolor=style.VEIL)
        ],
    )


def selections_figure(selections: Mapping[str, Peaks], unit: Unit, *, simulated: bool) -> Figure:
    """Draw the average of each named selection of peaks."""
    if not selections:
        return style.blank("Keep a selection to see its average peak here.")
    lines = []
    for index, (name, peaks) in enumerate(selections.items()):
        average = average_peaks(peaks)
        minutes, values = average.minutes.tolist(), style.glucose(average.glucose_mmol_l, unit)
        color, dash = style.SELECTION_COLORS[index], style.DASHES[index]
        lines.append(style.line(minutes, values, color, 2.5, dash, name=style.as_text(name)))
    return style.figure(
        lines,
        simulated=simulated,
        showlegend=True,
        legend=style.legend(),
        xaxis=style.axis(MINUTES_TITLE),
        yaxis=style.axis(f"Glucose ({unit})"),
    )
