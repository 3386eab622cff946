"""The indicator map: the paper's cluster and the reference, and whoever is placed among them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from glucopi.common.arrays import Floats
from glucopi.figures import style
from glucopi.figures.style import Figure, Part
from glucopi.finding import Score
from glucopi.reference import HEALTHY, Ellipse, Person, Reference, paper

P_TITLE = "Immediate response, P (A₁ indicator)"
I_TITLE = "Delayed response,<br>I (A₂ indicator)"
POINT_HOVER = "%{text}<br>P %{x:.2f}, I %{y:.2f}<extra></extra>"
MOST_LEGEND_ENTRIES = 5

_ALWAYS_IN_VIEW = ((-0.2, -0.05), (0.6, 0.85))
_PADDING = 0.06
_FAR = 1000
_USUAL_RANK = 1000
"""Plotly's, for a trace that gives no place in the legend."""


class _Dot(NamedTuple):
    """One of a reference's people. By their number the page finds them when they are pointed at."""

    number: int
    person: Person
    point: tuple[float, float]


def map_figure(
    reference: Reference,
    layers: Collection[str],
    placed: list[Part],
    *,
    simulated: bool = False,
    only: Collection[Person] | None = None,
    in_ellipse: bool = False,
) -> Figure:
    """Draw the map with ``placed`` on top, and zoom so that everything drawn is in view.

    The healthy and the groups in ``layers`` are drawn, and of those ``only`` some if it is given.
    ``in_ellipse`` draws an ellipse around the healthy, in place of their limit.
    """
    data = [*_paper_cluster(), *_reference_people(reference, {HEALTHY, *layers}, only), *placed]
    if in_ellipse:
        data.insert(0, outline(reference.healthy_range, style.BLUE, name="Healthy range"))
    low, high = _view_around(data)
    corner: Part = {"xref": "paper", "yref": "paper"}
    p, i = paper.OUTLIER_CORNER
    shapes = [_area([(p, i), (p, _FAR), (-_FAR, _FAR), (-_FAR, i)], style.tint(style.GREY, 0.18))]
    labels = [
        style.label(0, 1, "↖ slower", xanchor="left", yanchor="top", **corner),
        style.label(1, 0, "faster ↘", xanchor="right", yanchor="bottom", **corner),
        *_labels_beyond_legend(data),
    ]
    if not in_ellipse:
        limit = reference.healthy_limit
        shapes += _limit(limit, low[0], high[0])
        labels.append(_limit_label(limit, low, high))
    return style.figure(
        data,
        simulated=simulated,
        # The reference people are real. The map's own corners are taken.
        mark={"text": "simulated patient", "xanchor": "left", "y": 0, "yanchor": "bottom"},
        showlegend=True,
        legend=style.legend(x=1.01, y=1, traceorder="normal"),
        margin={"l": 62, "r": 10, "t": 8, "b": 38},
        xaxis=style.axis(P_TITLE, range=[low[0], high[0]], nticks=7, tickangle=0),
        yaxis=style.axis(I_TITLE, range=[low[1], high[1]]),
        shapes=shapes,
        annotations=labels,
    )


def score_traces(score: Score | None, name: str, color: str = style.PATIENT) -> list[Part]:
    """Draw an all-peaks point, with a bar that spans the limit just if its interval does."""
    if score is None:
        return []
    marker = {"color": color, "size": 17, "line": {"color": style.INK, "width": 1.5}}
    if score.interval is None:
        # Hollow, as on the result's scale: with too few peaks its side of the limit says nothing.
        return [points([score.point], name, marker | {"color": "white"}, legendrank=1)]
    point = points([score.point], name, marker, legendrank=1)
    # The score is I − P, so half of a change in it goes to each, with opposite signs.
    p, i = score.point
    halves = [(end - score.score) / 2 for end in score.interval]
    ends = [(p - half, i + half) for half in halves]
    return [route(ends, color) | {"line": {"color": color, "width": 4}}, point]


def outline(ellipse: Ellipse, color: str, dash: str = "solid", **options: Any) -> Part:
    """Draw an ellipse."""
    fill = {"fill": "toself", "fillcolor": style.tint(color, 0.1)}
    x, y = _columns(ellipse.outline())
    return style.line(x, y, color, 1.3, dash, **fill, **options)


def points(
    positions: ArrayLike, name: str, marker: Part, texts: Sequence[str] = (), **options: Any
) -> Part:
    """Draw points that say their name, or each its own text, on hover."""
    x, y = _columns(positions)
    text = [style.as_text(text) for text in texts or [name] * len(x)]
    return style.markers(
        x, y, marker, name=style.as_text(name), text=text, hovertemplate=POINT_HOVER, **options
    )


def route(positions: ArrayLike, color: str = style.PATIENT, **options: Any) -> Part:
    """Draw a path across the map."""
    return style.line(*_columns(positions), color, 1.5, showlegend=False, **options)


def _view_around(data: Sequence[Part]) -> tuple[Floats, Floats]:
    """Return the lower left and the upper right corner of a view that holds all the traces."""
    everything = np.concatenate([*map(_positions, data), _ALWAYS_IN_VIEW])
    padding = _PADDING * np.ptp(everything, axis=0)
    # The label in the top corner needs twice the room.
    return everything.min(axis=0) - padding, everything.max(axis=0) + padding * (1, 2)


def _labels_beyond_legend(data: list[Part]) -> list[Part]:
    """Take all but the first five entries out of the legend, and name them where they lie."""
    listed = [trace for trace in data if trace.get("showlegend", True) and len(_positions(trace))]
    listed.sort(key=lambda trace: trace.get("legendrank", _USUAL_RANK))
    labels = []
    for trace in listed[MOST_LEGEND_ENTRIES:]:
        trace["showlegend"] = False
        x, y = max(_positions(trace).tolist(), key=sum)  # the point furthest up and right
        color = (trace.get("marker") or trace["line"])["color"]
        font = {"size": 11, "color": color if isinstance(color, str) else style.INK}
        labels.append(style.label(x, y, trace["name"], yanchor="bottom", yshift=3, font=font))
    return labels


def _limit_label(limit: float, low: Floats, high: Floats) -> Part:
    """Name the limit where it leaves the map at the upper right, far from the corners' labels."""
    p = min(high[0], high[1] - limit)
    # Beside the line if it leaves at the top and there is room to its right, else at the edge.
    has_room = high[0] - p > (high[0] - low[0]) / 2
    place: Part = {"xanchor": "left" if has_room else "right", "yanchor": "top"}
    font = {"size": 11, "color": style.BLUE}
    x = p if has_room else high[0]
    return style.label(x, p + limit, "healthy limit", font=font, bgcolor=style.VEIL, **place)


def _limit(limit: float, left: float, right: float) -> list[Part]:
    ends = [(left, left + limit), (right, right + limit)]
    line = {"type": "line", "line": {"color": style.BLUE, "width": 1.6}, "layer": "below"}
    return [
        _area([*ends, (right, -_FAR), (left, -_FAR)], style.tint(style.BLUE, 0.07)),
        line | {"x0": left, "y0": left + limit, "x1": right, "y1": right + limit},
    ]


def _area(corners: Sequence[tuple[float, float]], color: str) -> Part:
    path = "M" + "L".join(f"{x:.4f},{y:.4f}" for x, y in corners) + "Z"
    return {
        "type": "path",
        "path": path,
        "fillcolor": color,
        "line": {"width": 0},
        "layer": "below",
    }


def _paper_cluster() -> list[Part]:
    low, high = paper.RANGE
    box = ([low, high, high, low, low], [low, low, high, high, low])
    cross = {"symbol": "x-thin", "size": 8, "line": {"color": style.MUTED, "width": 2}}
    return [
        style.line(*box, style.MUTED, 1.2, "dash", name="Paper’s cluster", legendrank=2000),
        points([paper.MEAN], "The paper’s mean", cross, showlegend=False),
    ]


def _reference_people(
    reference: Reference, groups: set[str], only: Collection[Person] | None
) -> list[Part]:
    shown = None if only is None else set(only)
    by_group: dict[str, list[_Dot]] = defaultdict(list)
    for number, person in enumerate(reference.people):
        point = reference.point_of(person)
        if point and person.group in groups and (shown is None or person in shown):
            by_group[person.group].append(_Dot(number, person, point))
    return [
        _group_of_dots(by_group[group], group, rank)
        for rank, group in enumerate(reference.groups)
        if by_group[group]
    ]


def _group_of_dots(dots: Sequence[_Dot], group: str, rank: int) -> Part:
    marker: Part = {"color": style.BLUE, "size": 6, "opacity": 0.75}
    if group != HEALTHY:
        marker = {"color": style.SERIES[rank - 1], "symbol": style.SYMBOLS[rank - 1], "size": 8}
    return points(
        [dot.point for dot in dots],
        f"{group.capitalize()[:20]} ({len(dots)})",
        marker,
        [", ".join(filter(None, (dot.person.id, group, dot.person.study))) for dot in dots],
        customdata=[f"person {dot.number}" for dot in dots],
    )


def _positions(trace: Part) -> Floats:
    positions: Floats = np.array([trace["x"], trace["y"]], dtype=float).T
    return positions[np.isfinite(positions).all(axis=1)]


def _columns(positions: ArrayLike) -> tuple[list[float | None], list[float | None]]:
    x, y = np.asarray(positions, dtype=float).reshape(-1, 2).T
    return style.numbers(x), style.numbers(y)
