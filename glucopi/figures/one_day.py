"""One day drawn large, with its meals and doses in lanes under the readings."""

from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import DAY, HOUR, Floats, Times
from glucopi.figures import readings, style
from glucopi.figures.scale import GlucoseScale
from glucopi.figures.style import Figure, Part
from glucopi.finding import ScoredPeriod
from glucopi.trace import DOSE_KINDS, Recording, Unit

_LANE_HEIGHT = 0.11
"""As a share of the chart."""
_ONE_LABEL = HOUR
"""Entries this close to the first of them share a label, which gives their sum."""


class _Lane(NamedTuple):
    name: str
    marks: Part
    times: Times
    amounts: Floats


def day_figure(
    period: ScoredPeriod, day: date, unit: Unit, span: tuple[datetime, datetime] | None = None
) -> Figure:
    """Draw a day on the whole window's scale. A ``span`` is framed, even if it passes midnight."""
    start = np.datetime64(day, "s")
    stop = start + DAY
    if span:
        stop = min(max(stop, np.datetime64(span[1], "s") + HOUR), start + 2 * DAY)
    shown = period.recording.between(start, stop)
    # With a reading beyond each end, the line runs to the edges.
    around = period.recording.between(start - HOUR, stop + HOUR)
    if not len(shown):
        return style.blank("There are no readings on this day.")

    scale = GlucoseScale.around(period.recording.glucose_mmol_l, period.wearer, unit)
    shapes = [*scale.shapes(), *readings.shade_very_lows(period.episodes)]
    if span:
        frame = {"line": {"color": style.BLUE, "width": 2}, "layer": "above", "name": "shown"}
        shapes.append(readings.shade(*span, "rgba(0,0,0,0)") | frame)
    lanes = _lanes(shown)
    under = _LANE_HEIGHT * len(lanes)
    return style.figure(
        [
            *readings.readings_traces(around, scale),
            *(lane.marks | {"yaxis": "y2"} for lane in lanes),
            *(_amounts(lane, level) for level, lane in enumerate(lanes)),
        ],
        simulated=shown.simulated,
        shapes=shapes,
        annotations=[scale.very_low_label()],
        margin={"l": 72, "r": 28, "t": 6, "b": 24},
        xaxis=style.axis(
            "",
            type="date",
            range=[str(start), str(stop)],
            tickformat="%H:%M",
            tickangle=0,
            anchor="y2" if lanes else "y",
        ),
        yaxis=scale.axis(f"Glucose ({unit})", domain=[under, 1]),
        yaxis2=style.axis(
            "",
            domain=[0, under or _LANE_HEIGHT],
            range=[len(lanes) - 0.5, -0.5],
            tickvals=list(range(len(lanes))),
            ticktext=[lane.name for lane in lanes],
            visible=bool(lanes),
        ),
    )


def _lanes(day: Recording) -> list[_Lane]:
    """Give meals, and each kind of insulin, a lane if there are any."""
    lanes = []
    if len(day.meals):
        lanes.append(_Lane("Carbs (g)", readings.meal_marks(day, 0), day.meals, day.meal_grams))
    for kind in DOSE_KINDS:
        doses = day.doses.take(day.doses.kinds == kind)
        if len(doses.times):
            name = f"{kind.capitalize() or 'Insulin'} (U)"
            marks = readings.dose_marks(day, kind, len(lanes))
            lanes.append(_Lane(name, marks, doses.times, doses.units))
    return lanes


def _amounts(lane: _Lane, level: int) -> Part:
    """Write the amounts beside a lane's marks."""
    times, texts = [], []
    remaining = np.arange(len(lane.times))
    while len(remaining):
        is_near = lane.times[remaining] < lane.times[remaining[0]] + _ONE_LABEL
        together, remaining = remaining[is_near], remaining[~is_near]
        if total := np.nansum(lane.amounts[together]):
            times.append(str(lane.times[together[-1]]))
            texts.append(f"  {round(total, 2):g}")
    return style.markers(
        times,
        [level] * len(times),
        marker={},
        mode="text",
        text=texts,
        textfont={"size": 11, "color": style.INK},
        textposition="middle right",
        cliponaxis=False,
        yaxis="y2",
    )
