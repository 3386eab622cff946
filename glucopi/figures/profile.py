"""Glucose percentiles by time of day."""

import numpy as np

from glucopi.figures import style
from glucopi.figures.style import Figure, Part
from glucopi.figures.trace import target_band, target_range
from glucopi.metrics import PROFILE_PERCENTILES, DailyProfile
from glucopi.trace import Unit


def profile_figure(profile: DailyProfile, unit: Unit, *, simulated: bool) -> Figure:
    """Draw the median, two bands around it, and the target range."""
    if np.isnan(profile.percentiles_mmol_l).all():
        return style.blank("Too little data for a daily profile: it needs at least 3 days.")
    hours = (profile.minute_of_day / 60).tolist()
    median = style.glucose(profile.percentiles_mmol_l[PROFILE_PERCENTILES.index(50)], unit)
    hover = style.glucose_hover(unit, "Median")
    data = [
        percentile_band(profile, 5, unit, style.BLUE, 0.16),
        percentile_band(profile, 25, unit, style.BLUE, 0.4),
        style.line(hours, median, style.INK, 2.5, name="Median", hovertemplate=hover),
    ]
    return over_the_day(data, unit, simulated=simulated)


def percentile_band(
    profile: DailyProfile, lower: int, unit: Unit, color: str, opacity: float
) -> Part:
    """Shade between a percentile and its opposite, but not over times of day that have no data."""
    rows = [PROFILE_PERCENTILES.index(percentile) for percentile in (lower, 100 - lower)]
    hours, (low, high) = profile.minute_of_day / 60, profile.percentiles_mmol_l[rows]
    known = np.flatnonzero(~np.isnan(low))
    runs = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
    x = np.concatenate([[*hours[run], *hours[run[::-1]], np.nan] for run in runs])
    y = np.concatenate([[*low[run], *high[run[::-1]], np.nan] for run in runs])
    fill = {"fill": "toself", "fillcolor": style.tint(color, opacity)}
    name = f"{lower}–{100 - lower}%"
    return style.line(style.numbers(x), style.glucose(y, unit), color, 0, name=name, **fill)


def over_the_day(data: list[Part], unit: Unit, *, simulated: bool) -> Figure:
    """Draw glucose from midnight to midnight, over the target range."""
    beside: Part = {"xref": "paper", "xanchor": "left", "textangle": 90}
    font = {"size": 11, "color": style.GREEN}
    return style.figure(
        data,
        simulated=simulated,
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        margin={"l": 48, "r": 20, "t": 24, "b": 38},
        shapes=[target_band(unit, "x", "y")],
        # In the margin, where no curve can run under it.
        annotations=[style.label(1, sum(target_range(unit)) / 2, "target", font=font, **beside)],
        xaxis=style.axis(
            "Time of day",
            range=[0, 24],
            tickvals=list(range(0, 25, 6)),
            ticktext=[f"{hour:02}:00" for hour in range(0, 25, 6)],
        ),
        yaxis=style.axis(f"Glucose ({unit})"),
    )
