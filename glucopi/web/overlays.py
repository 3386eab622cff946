"""What the pages place on the indicator map."""

from collections.abc import Sequence

from glucopi.common.wording import format_time
from glucopi.figures import style
from glucopi.figures.indicator_map import points, route, score_traces
from glucopi.figures.style import Figure, Part
from glucopi.finding import subsets
from glucopi.peaks import Peak
from glucopi.web.state.patient import Patient, Selection
from glucopi.web.state.workspace import Workspace


def patient_map(workspace: Workspace, *beneath: Part, with_region: bool = False) -> Figure:
    """Draw the open patient over other traces."""
    analysis = workspace.analysis.with_region() if with_region else workspace.analysis
    return analysis.on_the_map(workspace.layers, beneath, region=with_region)


def single_peaks(patient: Patient) -> list[Part]:
    """Draw each peak fitted alone: filled if the score kept it, and in colour if it is chosen."""
    fitted, roles = patient.period.fitted, patient.period.roles
    kinds: dict[str, list[Peak]] = {"Peak kept": [], "Peak set aside": [], "Peak not scored": []}
    fits = {}
    for peak in dict.fromkeys((*patient.period.candidates, *patient.peaks)):
        if fit := fitted.get(peak) or patient.fit_of((peak,)):
            fits[peak] = fit.point
            kinds[f"Peak {roles.get(peak, 'not scored')}"].append(peak)
    symbols = ("square", "square-open", "asterisk-open")
    return [
        points(
            [fits[peak] for peak in peaks],
            f"{name} ({len(peaks)})",
            {"symbol": symbol, "size": 7}
            | {
                "color": [style.PATIENT if peak in patient.peaks else style.MUTED for peak in peaks]
            },
            [format_time(peak.top) for peak in peaks],
            customdata=[f"peak {peak.top.isoformat()}" for peak in peaks],
            legendrank=3,
        )
        for (name, peaks), symbol in zip(kinds.items(), symbols, strict=True)
        if peaks
    ]


def last_move(patient: Patient) -> list[Part]:
    """Draw where the point was before the last change of peaks."""
    if not (patient.previous and patient.fit):
        return []
    marker = {"symbol": "diamond", "size": 9, "color": style.GREY}
    return [
        route([patient.previous.point, patient.fit.point], style.MUTED),
        points([patient.previous.point], "Before your change", marker, showlegend=False),
    ]


def influence_spokes(patient: Patient) -> list[Part]:
    """Draw a line from the patient's point to where it goes without each numbered peak."""
    without = [patient.fit_of(others) for others in subsets.leave_one_out(patient.peaks).values()]
    ends = {number: fit.point for number, fit in enumerate(without, start=1) if fit}
    if not (patient.fit and ends):
        return []
    marker = {"color": "white", "size": 17, "line": {"color": style.INK, "width": 1}}
    return [
        route([point for end in ends.values() for point in (patient.fit.point, end)], style.INK),
        points(list(ends.values()), "Without one peak", marker, [f"Without peak {n}" for n in ends])
        | {"mode": "markers+text", "texttemplate": [str(number) for number in ends]}
        | {"textfont": {"size": 11, "color": style.INK}, "zorder": 1},
    ]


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
