"""What the pages place on the indicator map."""

from collections.abc import Sequence

from glucopi.common.wording import format_time
from glucopi.finding import REGION_SHARE, Region, subsets
from glucopi.peaks import Peak
from glucopi.web.figures import style
from glucopi.web.figures.indicator_map import map_figure, outline, points, route, score_traces
from glucopi.web.figures.style import Figure, Part
from glucopi.web.state.patient import Patient, Selection
from glucopi.web.state.workspace import Workspace


def patient_map(workspace: Workspace, *beneath: Part) -> Figure:
    """Draw the open patient's all-peaks point and the chosen peaks' point, over other traces."""
    patient = workspace.require_patient()
    earlier = patient.period.by_earlier_method
    placed = [*beneath, *score_traces(patient.period.score, "All peaks")]
    if earlier and not any(trace.get("uid") == "region" for trace in beneath):
        placed += region_outline(patient.region)
    if patient.fit:
        marker = {"symbol": "diamond", "size": 8, "color": "white"}
        marker["line"] = {"color": style.INK, "width": 1.6}
        placed.append(
            points([patient.fit.point], "Chosen peaks", marker, uid="patient", legendrank=2)
        )
    return map_figure(
        workspace.reference,
        workspace.layers,
        placed,
        simulated=patient.recording.simulated,
        by_earlier_method=earlier,
    )


def region_outline(region: Region | None) -> list[Part]:
    """Draw where other peak choices land, if there are enough."""
    if not (region and (ellipse := region.ellipse)):
        return []
    name = f"{REGION_SHARE:.0%} of peak choices"
    return [outline(ellipse, style.PATIENT, "dot", name=name, uid="region", legendrank=3)]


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
