"""The report: one sheet, laid out at the width it prints at."""

from datetime import date

from dash import html
from dash.development.base_component import Component

from glucopi._version import __version__
from glucopi.common.wording import count
from glucopi.figures.days import days_figure
from glucopi.figures.patient import fit_figure
from glucopi.figures.profile import profile_figure
from glucopi.finding import (
    choice_cautions,
    data_cautions,
    explain_distance,
    name_largest_rises,
    pair_cautions,
)
from glucopi.metrics import daily_profile
from glucopi.trace import Window, coverage
from glucopi.web.components.controls import Content, graph, hint, notes
from glucopi.web.components.metrics import metrics_panel, targets_panel
from glucopi.web.components.people import whose_points
from glucopi.web.components.result import result_panel
from glucopi.web.components.visits import progress
from glucopi.web.follow_up import FollowUp
from glucopi.web.overlays import patient_map
from glucopi.web.state.patient import Patient
from glucopi.web.state.workspace import Workspace


def report_sheet(workspace: Workspace) -> Component:
    """Lay out the whole report."""
    patient, unit = workspace.require_patient(), workspace.unit
    period, recording = patient.period, patient.period.recording
    metrics = period.metrics
    profile = profile_figure(daily_profile(recording), unit, simulated=recording.simulated)
    how = "picked by hand" if patient.hand_picked else "as suggested"
    today = Window(date.today(), date.today())
    return html.Article(
        [
            _heading(patient),
            result_panel(workspace),
            _follow_up(workspace),
            _columns(
                _part("Standard metrics", *metrics_panel(metrics, unit)),
                _part(
                    "Targets for diabetes",
                    *targets_panel(metrics, unit),
                    hint(f"Episodes: {metrics.describe_episodes()}."),
                ),
            ),
            _part(
                f"The days, with {count(len(patient.peaks), 'chosen peak')} marked ({how})"
                if patient.peaks
                else "The days",
                graph("sheet-days", "Each day's glucose", days_figure(period, patient.peaks, unit)),
            ),
            _columns(
                _part("Daily profile", graph("sheet-profile", "Glucose by time of day", profile)),
                _part(
                    "Among healthy people", graph("sheet-map", "The map", patient_map(workspace))
                ),
            ),
            _columns(
                _part(
                    "Model fit to the chosen peaks",
                    graph(
                        "sheet-fit", "The fit", fit_figure(period, patient.peaks, patient.fit, unit)
                    ),
                ),
                _part("Notes", notes(_remarks(workspace)), html.P(id="sheet-comment")),
                kind="last",
            ),
            html.Footer(
                f"Made with glucopi {__version__} on {today}. {whose_points(workspace.reference)}"
            ),
        ],
        className="sheet",
    )


def _heading(patient: Patient) -> Component:
    recording, window = patient.recording, patient.period.window
    title = "Glucose control report" + (": simulated data" if recording.simulated else "")
    covered = f"{recording.source_name}, {int(100 * coverage(recording, window))}% covered"
    name = html.P("Patient’s name", className="name-line")
    return html.Header(
        [
            html.Div([html.H2(title), name, html.P(id="sheet-label")], className="grow"),
            html.P([html.Strong(str(window)), html.Br(), covered]),
        ]
    )


def _follow_up(workspace: Workspace) -> Component | None:
    """Compare the report's own visit with the one before. Later visits are not its business."""
    follow_up = FollowUp(workspace)
    if not (at := follow_up.open_at):
        return None
    earlier, own = follow_up.visits[at - 1 : at + 1]
    # A caution that also holds for the report's own days stands beside its result already.
    said = set(data_cautions(own.period, with_figures=False))
    before = [one for one in data_cautions(earlier.period, with_figures=False) if one not in said]
    is_reanalysed = not all(one.is_current for one in follow_up.as_added[at - 1 : at + 1])
    cautions = [
        *pair_cautions(earlier.period, own.period),
        *(f"The visit before: {caution}" for caution in before),
        *["What the earlier method saved is re-analysed for this comparison."] * is_reanalysed,
    ]
    return _part(
        f"Since the visit before, {earlier.period.window}",
        *progress(earlier, own, workspace.unit),
        notes(cautions),
    )


def _remarks(workspace: Workspace) -> list[str]:
    patient, unit = workspace.require_patient(), workspace.unit
    on_peaks = (name_largest_rises(patient.period, unit), workspace.finding.describe_peaks(unit))
    apart = explain_distance(patient.peaks, patient.fit, patient.period)
    on_file = " ".join(patient.recording.notices)
    return [
        *filter(None, on_peaks),
        *choice_cautions(patient.peaks, patient.fit),
        *filter(None, [apart, on_file and f"In the whole file: {on_file}"]),
    ]


def _columns(*parts: Component, kind: str = "") -> Component:
    return html.Div(parts, className=f"sheet-columns {kind}")


def _part(title: str, *content: Content) -> Component:
    return html.Section([html.H3(title), *content])
