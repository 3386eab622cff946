"""The small pictures in the result's lines. Each stands between two words that name its ends."""

import math

from dash import html
from dash.development.base_component import Component

from glucopi.common.wording import format_percent
from glucopi.finding import Finding
from glucopi.metrics import HIGH_GOALS, IN_RANGE, LOW_GOALS, Band, Metrics, write_percent
from glucopi.web.components.controls import Content, attributes

_BAND_CLASSES = ("very-low", "low", "in-range", "high", "very-high")
# Always on the scale, so that most patients are drawn on the same one.
_USUAL_STRENGTHS = (20, 160)
_USUAL_DELAYS = (-0.35, 1.3)
_MARGIN = 0.06


def band_class(first: int, last: int) -> str:
    """Name the colour of a band. Several that a sensor cannot tell apart get the mildest's."""
    return _BAND_CLASSES[min(max(IN_RANGE, first), last)]


def band_block(band: Band) -> Component:
    """Draw a band's part of a bar, which is as long as its share of the time."""
    return html.Div(
        className=band_class(band.first, band.last),
        style={"flex": f"{band.percent:.2f}"},
        title=f"{band.name}: {format_percent(band.percent)}",
    )


def time_in_range(metrics: Metrics) -> Component:
    """Draw the time in each band, between the time below and above the target range."""
    bands = [band_block(band) for band in metrics.shares.bands]
    below = _side(metrics, "low", LOW_GOALS, "below")
    above = _side(metrics, "high", HIGH_GOALS, "above")
    return html.Div([below, html.Div(bands, className="in-bands"), above], className="scale")


def _side(metrics: Metrics, flag: str, goals: tuple[str, str], name: str) -> Component:
    """Give one side's total, or its severe part if only that misses its goal."""
    metric, severe = goals
    if severe in metrics.missed and metric not in metrics.missed:
        metric, name = severe, f"very {flag}"
    kind = "stands-out" if flag in metrics.flags else ""
    return html.Span(f"{write_percent(metrics, metric)} {name}", className=kind)


def strength_scale(finding: Finding) -> Component | None:
    """Draw strength and its interval on a logarithmic scale, with the healthy side shaded."""
    strength = finding.strength
    if strength is None:
        return None
    value, limit = math.log(strength.percent), math.log(strength.healthy_limit)
    ends = [math.log(end) for end in strength.interval or ()]
    usual = [math.log(percent) for percent in _USUAL_STRENGTHS]
    track = _track(value, ends, limit, usual, healthy_over=True)
    return _between(finding, "weaker", track, "stronger")


def delay_scale(finding: Finding) -> Component | None:
    """Draw the delay score and its interval, with the healthy side shaded."""
    delay = finding.delay
    if delay is None:
        return None
    ends = [*(delay.interval or ())]
    track = _track(delay.score, ends, delay.healthy_limit, [*_USUAL_DELAYS], healthy_over=False)
    return _between(finding, "faster", track, "slower")


def _track(
    value: float, ends: list[float], limit: float, usual: list[float], *, healthy_over: bool
) -> Component:
    in_view = [value, limit, *ends, *usual]
    margin = _MARGIN * (max(in_view) - min(in_view))
    low, high = min(in_view) - margin, max(in_view) + margin

    def mark(kind: str, first: float, last: float | None = None) -> Component:
        place = {"left": f"{(first - low) / (high - low):.2%}"}
        if last is not None:
            place["width"] = f"{(last - first) / (high - low):.2%}"
        return html.Div(className=kind, style=place)

    marks = [
        mark("healthy", limit, high) if healthy_over else mark("healthy", low, limit),
        mark("limit", limit),
        mark("interval", *ends) if ends else None,
        mark("score" if ends else "score alone", value),
    ]
    return html.Div(marks, className="track", **attributes(aria_hidden=True))


def _between(finding: Finding, left: str, picture: Content, right: str) -> Component:
    # With diabetes the style sheet leaves out the healthy side and its limit.
    kind = "scale not-judged" if finding.period.wearer.has_diabetes else "scale"
    return html.Div([html.Span(left), picture, html.Span(right)], className=kind)
