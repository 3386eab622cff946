"""The report: one sheet, laid out at the width it prints at."""

from datetime import date

from dash import html
from dash.development.base_component import Component

from glucopi._version import __version__
from glucopi.common.wording import count
from glucopi.finding import choice_cautions, explain_distance
from glucopi.metrics import daily_profile
from glucopi.trace import Window, coverage
from glucopi.web import rows
from glucopi.web.components import tables, visits
from glucopi.web.components.controls import Content, graph, hint, notes
from glucopi.web.components.metrics import metrics_panel, targets_panel
from glucopi.web.components.people import whose_points
from glucopi.web.components.result import result_panel, why_no_fit
from glucopi.web.figures import style
from glucopi.web.figures.days import days_figure
from glucopi.web.figures.fit import curve_figure
from glucopi.web.figures.overlays import patient_map
from glucopi.web.figures.profile import profile_figure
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
                    graph("sheet-fit", "The fit", _fit_figure(workspace)),
                ),
                _part("Notes", notes(_remarks(patient)), html.P(id="sheet-comment")),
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
    if not workspace.require_patient().visits or len(seen := rows.visits_in_order(workspace)) < 2:
        return None
    # Those of the open days stand beside the result.
    earlier = visits.visit_cautions(seen, leave_out=workspace.require_patient().period.window)
    return _part(
        "Follow-up",
        visits.latest_change(seen),
        tables.table("Visits", visits.visit_columns(workspace.unit), rows.visit_rows(seen)),
        notes([*visits.comparison_cautions(seen), *rows.reanalysed_visits(workspace), *earlier]),
    )


def _fit_figure(workspace: Workspace) -> style.Figure:
    patient = workspace.require_patient()
    if patient.fit is None:
        return style.blank(why_no_fit(patient))
    target, simulated = patient.target(patient.peaks), patient.recording.simulated
    return curve_figure(target, patient.fit.parameters, workspace.unit, simulated=simulated)


def _remarks(patient: Patient) -> list[str]:
    apart = explain_distance(patient.peaks, patient.fit, patient.period)
    on_file = " ".join(patient.recording.notices)
    return [
        *choice_cautions(patient.peaks, patient.fit),
        *filter(None, [apart, on_file and f"In the whole file: {on_file}"]),
    ]


def _columns(*parts: Component, kind: str = "") -> Component:
    return html.Div(parts, className=f"sheet-columns {kind}")


def _part(title: str, *content: Content) -> Component:
    return html.Section([html.H3(title), *content])
