"""Glucose percentiles by time of day."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from glucopi.common.arrays import Floats
from glucopi.figures import style
from glucopi.figures.scale import GlucoseScale
from glucopi.figures.style import Figure, Part
from glucopi.finding import ScoredPeriod
from glucopi.metrics import (
    HIGH,
    IN_RANGE,
    LOW,
    PROFILE_PERCENTILES,
    DailyProfile,
    Pattern,
    daily_profile,
    largest_patterns,
)
from glucopi.trace import Unit, from_mmol_l

_OPACITIES = {5: 0.25, 25: 0.6}
"""Of the area between each of these percentiles and its opposite."""
_FINE_HOURS = np.linspace(0, 24, 145)
"""An area is cut at the bands' edges on this grid, which is finer than the profile's."""
_BAR_PIXELS = 6
_ROOM_FOR_A_BAR = 0.08
"""As a share of the axis, so that a pattern's label hides no reading."""


def profile_figure(period: ScoredPeriod, unit: Unit) -> Figure:
    """Draw the median and two areas around it in the bands' colours, and mark the patterns."""
    profile = daily_profile(period.recording)
    if np.isnan(profile.percentiles_mmol_l).all():
        return style.blank("A daily profile needs at least 3 days of readings.")
    scale = GlucoseScale.around(profile.percentiles_mmol_l, period.wearer, unit)
    sides, room = {pattern.side for pattern in period.patterns}, _ROOM_FOR_A_BAR * scale.span
    if "low" in sides:
        scale = replace(scale, bottom=scale.bottom - room)
    if "high" in sides:
        scale = replace(scale, top=scale.top + room)
    data = []
    for lower, opacity in _OPACITIES.items():
        for band, color in enumerate(style.BAND_COLORS):
            area = percentile_area(profile, lower, scale, style.tint(color, opacity), band)
            if area["x"]:
                data.append(area | {"showlegend": False})
        # The key is grey, as the area itself has several colours.
        swatch = {"symbol": "square", "size": 12, "color": style.tint(style.MUTED, opacity)}
        data.append(style.markers([None], [None], swatch, name=f"{lower}–{100 - lower}%"))
    data.append(median_line(profile, unit, "Median", style.INK))
    chart = over_the_day(data, scale, simulated=period.recording.simulated)
    chart["layout"]["shapes"] += _range_edges(scale)
    for side in ("low", "high"):
        shown = [one for one in largest_patterns(period.patterns) if one.side == side]
        chart["layout"]["shapes"] += _pattern_bars(shown)
        chart["layout"]["annotations"] += map(_pattern_label, shown[:1])
    return chart


def median_line(
    profile: DailyProfile, unit: Unit, name: str, color: str, dash: str = "solid"
) -> Part:
    """Draw the median."""
    median = style.glucose(profile.percentiles_mmol_l[PROFILE_PERCENTILES.index(50)], unit)
    hours, hover = (profile.minute_of_day / 60).tolist(), style.glucose_hover(unit, name)
    return style.line(hours, median, color, 2.5, dash, name=name, hovertemplate=hover)


def percentile_area(
    profile: DailyProfile, lower: int, scale: GlucoseScale, color: str, band: int | None = None
) -> Part:
    """Fill between a percentile and its opposite where there is data, perhaps in one band only."""
    edges = (scale.bottom, scale.top) if band is None else scale.edges(band)

    def curve(percentile: int) -> Floats:
        row = profile.percentiles_mmol_l[PROFILE_PERCENTILES.index(percentile)]
        fine: Floats = np.interp(
            _FINE_HOURS, profile.minute_of_day / 60, from_mmol_l(row, scale.unit)
        )
        return fine.clip(*edges)

    low, high = curve(lower), curve(100 - lower)
    known = np.flatnonzero(~np.isnan(low))
    unbroken_runs = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
    x, y = [], []
    for run in unbroken_runs:
        if (high[run] > low[run]).any():
            # Out along the lower curve and back along the upper. A gap ends the area.
            x += [*_FINE_HOURS[run], *_FINE_HOURS[run[::-1]], np.nan]
            y += [*low[run], *high[run[::-1]], np.nan]
    fill = {"fill": "toself", "fillcolor": color}
    return style.line(style.numbers(x, 2), style.numbers(y, 2), color, 0, **fill)


def over_the_day(data: list[Part], scale: GlucoseScale, *, simulated: bool) -> Figure:
    """Draw glucose from midnight to midnight, over the target range."""
    beside: Part = {"xref": "paper", "xanchor": "left", "textangle": 90}
    font = {"size": 11, "color": style.GREEN}
    # In the margin, where no curve can run under it.
    target = style.label(1, sum(scale.edges(IN_RANGE)) / 2, "target", font=font, **beside)
    return style.figure(
        data,
        simulated=simulated,
        mark={"yanchor": "bottom"},
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        margin={"l": 48, "r": 26, "t": 24, "b": 38},
        shapes=scale.shapes(),
        annotations=[target, scale.very_low_label()],
        xaxis=style.axis(
            "Time of day",
            range=[0, 24],
            tickvals=list(range(0, 25, 3)),
            ticktext=[f"{hour:02}" for hour in range(0, 25, 3)],
            tickangle=0,
        ),
        yaxis=scale.axis(f"Glucose ({scale.unit})"),
    )


def _range_edges(scale: GlucoseScale) -> list[Part]:
    """Draw the target range's ends over the areas, whose colours a grey printer loses."""
    across = {"type": "line", "xref": "paper", "x0": 0, "x1": 1}
    line = {"color": style.GREEN, "width": 1}
    return [across | {"y0": edge, "y1": edge, "line": line} for edge in scale.edges(IN_RANGE)]


def _pattern_bars(patterns: Sequence[Pattern]) -> list[Part]:
    """Mark low patterns' hours along the foot of the chart, and high ones' along its top."""
    bars = []
    for pattern in patterns:
        band, edge, inward = (LOW, 0, 1) if pattern.side == "low" else (HIGH, 1, -1)
        look = {"type": "rect", "fillcolor": style.BAND_COLORS[band], "line": {"width": 0}}
        along_edge = {"yref": "paper", "ysizemode": "pixel", "yanchor": edge}
        for first, last in pattern.spans:
            corners = {"x0": first, "x1": last, "y0": 0, "y1": inward * _BAR_PIXELS}
            bars.append({"name": pattern.name, **look, **along_edge, **corners})
    return bars


def _pattern_label(pattern: Pattern) -> Part:
    """Name a pattern's bar, from the end of it that leaves the words room."""
    first, last = max(pattern.spans, key=lambda span: span[1] - span[0])
    hour, side = (first, "left") if first < 12 else (last, "right")
    is_low = pattern.side == "low"
    return style.label(
        hour,
        0 if is_low else 1,
        pattern.name.lower(),
        xanchor=side,
        yref="paper",
        yanchor="bottom" if is_low else "top",
        yshift=_BAR_PIXELS if is_low else -_BAR_PIXELS,
        font={"size": 11, "color": style.INK, "weight": 600},
        bgcolor=style.VEIL,
        borderpad=0,
    )
