"""What the pages place on the indicator map."""

from collections.abc import Sequence

from glucopi.common.wording import format_time
from glucopi.control import Fit
from glucopi.figures import style
from glucopi.figures.indicator_map import points, route, score_traces
from glucopi.figures.style import Figure, Part
from glucopi.peaks import Peak
from glucopi.web.other_choices import Influence
from glucopi.web.state.patient import Patient, Selection
from glucopi.web.state.workspace import Workspace

_SYMBOLS = {"kept": "square", "set aside": "square-open", "not scored": "asterisk-open"}
"""Of a single peak, by what the delay score did with it."""


def patient_map(workspace: Workspace, *beneath: Part, with_region: bool = False) -> Figure:
    """Draw the open patient over other traces."""
    analysis = workspace.analysis.with_region() if with_region else workspace.analysis
    return analysis.on_the_map(workspace.layers, beneath, region=with_region)


def single_peaks(patient: Patient) -> list[Part]:
    """Draw each peak fitted alone: filled if the score kept it, and in colour if it is chosen."""
    period = patient.period
    points_by_role: dict[str, dict[Peak, tuple[float, float]]] = {role: {} for role in _SYMBOLS}
    for peak in dict.fromkeys((*period.candidates, *patient.peaks)):
        fit = period.fitted.get(peak) or patient.fit_of((peak,))
        if fit:
            points_by_role[period.roles.get(peak, "not scored")][peak] = fit.point

    traces = []
    for role, point_of in points_by_role.items():
        if not point_of:
            continue
        colors = [style.PATIENT if peak in patient.peaks else style.MUTED for peak in point_of]
        trace = points(
            list(point_of.values()),
            f"Peak {role} ({len(point_of)})",
            {"symbol": _SYMBOLS[role], "size": 7, "color": colors},
            [format_time(peak.top) for peak in point_of],
            customdata=[f"peak {peak.top.isoformat()}" for peak in point_of],
            legendrank=3,
        )
        traces.append(trace)
    return traces


def last_move(patient: Patient) -> list[Part]:
    """Draw where the point was before the last change of peaks."""
    if not (patient.previous and patient.fit):
        return []
    marker = {"symbol": "diamond", "size": 9, "color": style.GREY}
    return [
        route([patient.previous.point, patient.fit.point], style.MUTED),
        points([patient.previous.point], "Before your change", marker, showlegend=False),
    ]


def influence_spokes(fit: Fit | None, influences: Sequence[Influence]) -> list[Part]:
    """Draw a line from a fit's point to where it goes without each numbered peak."""
    ends = {one.number: one.fit.point for one in influences if one.fit}
    if not (fit and ends):
        return []
    out_and_back = [point for end in ends.values() for point in (fit.point, end)]
    numbered_circles = points(
        list(ends.values()),
        "Without one peak",
        {"color": "white", "size": 17, "line": {"color": style.INK, "width": 1}},
        [f"Without peak {number}" for number in ends],
        mode="markers+text",
        texttemplate=[str(number) for number in ends],
        textfont={"size": 11, "color": style.INK},
        zorder=1,
    )
    return [route(out_and_back, style.INK), numbered_circles]


def selection_points(selections: Sequence[Selection]) -> list[Part]:
    """Draw each named selection. A part of the window is drawn by its score and interval."""
    traces = []
    for index, selection in enumerate(selections):
        name, color = selection.name[:24], style.SELECTION_COLORS[index]
        marker = {"symbol": style.SELECTION_SYMBOLS[index], "color": color, "size": 14}
        marker["line"] = {"color": "white", "width": 1}
        average = points([selection.fit.point], name, marker, legendrank=1)
        traces += score_traces(selection.score, name, color) or [average]
    return traces
