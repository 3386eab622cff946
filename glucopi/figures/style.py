"""The look that all charts share. The colours match assets/base.css."""

import html
import textwrap
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from glucopi.common.errors import one_of
from glucopi.trace import DECIMALS, UNITS, Unit, from_mmol_l

if TYPE_CHECKING:
    import plotly.graph_objects as go

Figure: TypeAlias = dict[str, Any]
Part: TypeAlias = dict[str, Any]
"""A trace, axis, shape or annotation."""

INK = "#1b2733"
MUTED = "#55626f"
GREY = "#a9b3bd"
GRID = "#e9edf1"
BLUE = "#2a6fb0"
PATIENT = "#6b3fb5"
"""Of chosen peaks, the model's curve and the patient's dot. It is no colour of an alarm."""
GREEN = "#0a7d62"
TEAL = "#0b7f9c"
OCHRE = "#9a6700"
BAND_COLORS = ("#8b1219", "#e02b2b", "#2f9e63", "#f5c21b", "#f07f16")
"""From very low to very high, as on the standard glucose report. On a glucose chart, nothing else
is red, orange or yellow."""
TARGET_BAND = "rgba(47,158,99,0.1)"
VEIL = "rgba(255,255,255,0.8)"
"""Goes behind a label that lines may cross."""
SERIES = (OCHRE, "#b0356b", GREEN, "#444444", "#7a4b2a", TEAL, "#5b6b00")
SYMBOLS = ("triangle-up", "square", "cross", "triangle-down", "hexagram", "pentagon", "bowtie")
SELECTION_COLORS, SELECTION_SYMBOLS = (SERIES[2:] + SERIES[:2], SYMBOLS[2:] + SYMBOLS[:2])
"""Selections begin at the third, as the built-in reference's other groups have the first two."""
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")

_FAMILY = "Inter, -apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, Arial, sans-serif"
"""Not system-ui, which on many Linux desktops is a face too wide for the panels."""
FONT = {"family": _FAMILY, "size": 12, "color": MUTED}


def figure(
    data: list[Part], *, simulated: bool = False, mark: Part | None = None, **layout: Any
) -> Figure:
    """Make a chart. Simulated data is marked inside it, so that a saved image says so too.

    ``mark`` changes that mark's text or place.
    """
    if simulated:
        word = label(1, 1, "simulated", xref="paper", yref="paper", xanchor="right", yanchor="top")
        layout["annotations"] = [*layout.get("annotations", []), word | (mark or {})]
    return {
        "data": data,
        "layout": {
            "font": FONT,
            "margin": {"l": 48, "r": 10, "t": 8, "b": 38},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "showlegend": False,
            "dragmode": False,
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "white", "bordercolor": GREY, "font": {**FONT, "color": INK}},
            **layout,
        },
    }


def to_plotly(chart: Figure) -> "go.Figure":
    """Make Plotly's own object of a chart. Unlike in the app, its axes can be zoomed."""
    import plotly.graph_objects as go

    drawn = go.Figure(chart).update_layout(template="none", dragmode="zoom", margin_autoexpand=True)
    return drawn.update_xaxes(fixedrange=False).update_yaxes(fixedrange=False)


def blank(message: str = "") -> Figure:
    """Make a chart that has nothing to show but a message."""
    hidden = {"visible": False, "fixedrange": True}
    note = label(
        0.5,
        0.5,
        "<br>".join(textwrap.wrap(message, 32)),
        xref="paper",
        yref="paper",
        font={"size": 13},
    )
    return figure([], xaxis=hidden, yaxis=hidden, annotations=[note] if message else [])


def axis(title: str, **options: Any) -> Part:
    """Make an axis that cannot be dragged."""
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": 12}},
        "gridcolor": GRID,
        "linecolor": GREY,
        "zeroline": False,
        "fixedrange": True,
        "tickfont": {"size": 11},
        **options,
    }


def strength_axis(title: str = "Control strength (%)", **options: Any) -> Part:
    """Make an axis for control strength, on which half and double are equally far."""
    ticks = [3, 6, 12, 25, 50, 75, 100, 150, 200, 400]
    return axis(title, type="log", tickvals=ticks, **options)


def legend(**options: Any) -> Part:
    """Make a legend that is only a key: a click on it hides nothing."""
    return {"font": {"size": 11}, "itemclick": False, "itemdoubleclick": False, **options}


LEGEND_ABOVE = legend(orientation="h", x=0, y=1, yanchor="bottom", traceorder="normal")
"""There it covers no point or curve, and leaves a narrow screen its width."""


def label(x: object, y: object, text: str, **options: Any) -> Part:
    """Make a small text inside a chart."""
    return {"x": x, "y": y, "text": text, "showarrow": False, "font": {"size": 11}, **options}


def line(
    x: object, y: object, color: str, width: float = 2, dash: str = "solid", **options: Any
) -> Part:
    """Make a line, with no hover label unless it is given a template."""
    hover = {} if "hovertemplate" in options else {"hoverinfo": "skip"}
    style = {"color": color, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": style, **hover, **options}


def markers(x: object, y: object, marker: Part, **options: Any) -> Part:
    """Make points, with no hover label unless they are given a template."""
    hover = {} if "hovertemplate" in options else {"hoverinfo": "skip"}
    return {
        "type": "scatter",
        "mode": "markers",
        "x": x,
        "y": y,
        "marker": marker,
        **hover,
        **options,
    }


def tint(color: str, opacity: float) -> str:
    """Make a colour see-through."""
    red, green, blue = bytes.fromhex(color.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def as_text(text: str) -> str:
    """Keep a user's text from being read as Plotly's markup or template."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def numbers(values: ArrayLike, decimals: int = 4) -> list[Any]:
    """Round numbers, or rows of them, for sending. Those that are not finite become None."""
    rounded = np.asarray(values, dtype=float).round(decimals)
    sent = rounded.astype(object)
    sent[~np.isfinite(rounded)] = None
    return list(sent.tolist())


def as_unit(unit: str) -> Unit:
    """Check the unit that a caller asked for."""
    return one_of({one: one for one in UNITS}, unit, "unit")


def glucose(values_mmol_l: ArrayLike, unit: Unit) -> list[Any]:
    """Convert glucose for drawing, one digit finer than it is shown."""
    return numbers(from_mmol_l(np.asarray(values_mmol_l, dtype=float), unit), DECIMALS[unit] + 1)


def glucose_hover(unit: Unit, heading: str) -> str:
    """Return the hover template for a glucose value under a heading."""
    return f"{heading}<br><b>%{{y:.{DECIMALS[unit]}f}} {unit}</b><extra></extra>"
