"""Two visits on one chart, and each line of the panel over time."""

from collections.abc import Sequence

from glucopi.common.wording import count
from glucopi.figures import style
from glucopi.figures.peaks import MINUTES_TITLE
from glucopi.figures.profile import over_the_day, percentile_band
from glucopi.figures.style import Figure, Part
from glucopi.finding import Finding, ScoredPeriod, strength_limit
from glucopi.metrics import PROFILE_PERCENTILES, daily_profile
from glucopi.peaks import average_peaks
from glucopi.trace import Unit

_LOOKS = ((style.BLUE, "dash"), (style.PATIENT, "solid"))
"""Of the earlier visit and the later."""
_PANES = 4
_PANE_GAP = 0.05


def profiles_figure(visits: Sequence[ScoredPeriod], unit: Unit) -> Figure:
    """Draw the median and the middle half of one or two visits' glucose by time of day."""
    data = []
    for visit, (color, dash) in zip(visits, _LOOKS[-len(visits) :], strict=True):
        profile, name = daily_profile(visit.recording), str(visit.window)
        median = style.glucose(profile.percentiles_mmol_l[PROFILE_PERCENTILES.index(50)], unit)
        hours, hover = (profile.minute_of_day / 60).tolist(), style.glucose_hover(unit, name)
        name += "" if any(median) else " (under 3 days: no profile)"
        data += [
            percentile_band(profile, 25, unit, color, 0.16) | {"showlegend": False},
            style.line(hours, median, color, 2.5, dash, name=name, hovertemplate=hover),
        ]
    return over_the_day(data, unit, simulated=visits[0].recording.simulated)


def typical_peaks_figure(visits: Sequence[ScoredPeriod], unit: Unit) -> Figure:
    """Draw the average of all scored peaks of one or two visits."""
    if not any(visit.fitted for visit in visits):
        return style.blank("There is no usable peak to draw.")
    data = []
    for visit, (color, dash) in zip(visits, _LOOKS[-len(visits) :], strict=True):
        x: object = [None]  # keeps a visit with no peak in the legend
        y = x
        if peaks := [*visit.fitted]:
            average = average_peaks(peaks)
            x, y = average.minutes.tolist(), style.glucose(average.glucose_mmol_l, unit)
        name = f"{visit.window} ({count(len(peaks), 'peak')})"
        hover = style.glucose_hover(unit, name)
        data.append(style.line(x, y, color, 2.5, dash, name=name, hovertemplate=hover))
    return style.figure(
        data,
        simulated=visits[0].recording.simulated,
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        xaxis=style.axis(MINUTES_TITLE),
        yaxis=style.axis(f"Glucose ({unit})"),
    )


def trend_figure(visits: Sequence[Finding], unit: Unit) -> Figure:
    """Draw mean glucose, the time out of range, strength and delay, at each visit's middle day."""
    windows, reference = [visit.period.window for visit in visits], visits[0].reference
    metrics = [visit.period.metrics for visit in visits]
    shared: Part = {
        "x": [str(window.start + (window.stop - window.start) // 2) for window in windows],
        "text": [f"Visit {number}: {window}" for number, window in enumerate(windows, start=1)],
    }
    strengths = [(v.strength.percent, v.strength.interval) if v.strength else None for v in visits]
    delays = [(v.delay.score, v.delay.interval) if v.delay else None for v in visits]
    data = [
        _series(style.glucose([one.mean_mmol_l for one in metrics], unit), "y", style.INK, ".3~r"),
        _series([one.below_range_percent for one in metrics], "y2", style.PURPLE, ".1f", "Below"),
        _series(
            [one.above_range_percent for one in metrics], "y2", style.SERIES[0], ".1f", "Above"
        ),
        _estimates(strengths, "y3", ".0f"),
        _estimates(delays, "y4", ".2f"),
    ]
    axes = [
        style.axis(f"Mean ({unit})"),
        style.axis("Time (%)", rangemode="tozero"),
        style.strength_axis() | {"title": style.axis("Strength (%)")["title"]},
        style.axis("Delay"),
    ]
    limits = {"y3": strength_limit(reference), "y4": reference.healthy_limit}
    return style.figure(
        [trace | shared for trace in data],
        simulated=visits[0].period.recording.simulated,
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        xaxis=style.axis("", type="date", anchor="y4", hoverformat="%-d %b %Y"),
        shapes=[
            {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "yref": y, "y0": at, "y1": at}
            | {"line": {"color": style.BLUE, "width": 1.6}, "layer": "below"}
            | {"name": "Healthy limit", "showlegend": y == "y3"}
            for y, at in limits.items()
        ],
        **{
            f"yaxis{at + 1 if at else ''}": axis
            | {"domain": [1 - (at + 1) / _PANES, 1 - at / _PANES - _PANE_GAP * bool(at)]}
            for at, axis in enumerate(axes)
        },
    )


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


def _estimates(
    estimates: Sequence[tuple[float, tuple[float, float] | None] | None], y: str, spec: str
) -> Part:
    """Draw values with their intervals. One without is left out, as it would look the surest."""
    known = [(one[0], *one[1]) if one and one[1] else None for one in estimates]
    bars = {
        "array": [one and one[2] - one[0] for one in known],
        "arrayminus": [one and one[0] - one[1] for one in known],
    }
    series = _series([one and one[0] for one in known], y, style.PATIENT, spec)
    return series | {"error_y": bars | {"color": style.PATIENT, "thickness": 1.5, "width": 0}}
