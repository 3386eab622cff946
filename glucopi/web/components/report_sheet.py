"""The report: one sheet, laid out at the width it prints at, and a second for what does not fit."""

from datetime import date

from dash import html
from dash.development.base_component import Component

from glucopi._version import __version__
from glucopi.common.wording import count
from glucopi.figures.days import day_pictures
from glucopi.figures.patient import fit_figure
from glucopi.figures.profile import profile_figure
from glucopi.figures.visits import profiles_figure
from glucopi.finding import choice_cautions, data_cautions, explain_distance, pair_cautions
from glucopi.metrics import DayFigures, caveats, gmi_caution
from glucopi.trace import Window, coverage
from glucopi.web.components.controls import Content, graph, hint, notes
from glucopi.web.components.days import time_in_range
from glucopi.web.components.episodes import patterns_list
from glucopi.web.components.metrics import bands_panel, whose_goals
from glucopi.web.components.reference_layers import whose_points
from glucopi.web.components.result import result_panel
from glucopi.web.components.visits import progress
from glucopi.web.open_visits import OpenVisits
from glucopi.web.overlays import patient_map
from glucopi.web.state.patient import Patient
from glucopi.web.state.workspace import Workspace

_DAYS_IN_A_ROW = {14: 7, 42: 14, 92: 23}
"""For a window of up to so many days."""


def report_sheets(workspace: Workspace) -> Component:
    """Lay out the whole report.

    The comment and the notes are on both sheets. report.js shows them on the first if they fit.
    """
    follow_up = _follow_up(workspace)
    patient = workspace.require_patient()
    second = html.Article(
        [_heading(patient, "second page"), follow_up, *_movable(workspace)],
        className="sheet second" + (" has-follow-up" if follow_up else ""),
    )
    return html.Div([_first_sheet(workspace), second], className="sheets")


def _first_sheet(workspace: Workspace) -> Component:
    patient, unit = workspace.require_patient(), workspace.unit
    period = patient.period
    profile = graph("sheet-profile", "Glucose by time of day", profile_figure(period, unit))
    fit = graph("sheet-fit", "The fit", fit_figure(period, patient.peaks, patient.fit, unit))
    among_healthy = graph("sheet-map", "The map", patient_map(workspace))
    on_metrics = [
        whose_goals(period.metrics),
        gmi_caution(period.metrics),
        *caveats(period.metrics),
    ]
    today = Window(date.today(), date.today())
    return html.Article(
        [
            _heading(patient),
            result_panel(workspace),
            patterns_list(period),
            html.Div(
                [
                    _part("Time in each band", *bands_panel(period.metrics, unit)),
                    _part("Daily profile", profile),
                ],
                className="sheet-columns glucose-row",
            ),
            hint(" ".join(filter(None, on_metrics))),
            _days(patient),
            html.Div(
                [
                    _part("Model fit to the chosen peaks", fit),
                    _part("Among healthy people", among_healthy),
                ],
                className="sheet-columns model-row",
            ),
            *_movable(workspace),
            html.Footer(
                [
                    f"Made with glucopi {__version__} on {today}. ",
                    whose_points(workspace.reference, briefly=True),
                    html.B(" See the second page too.", className="turn-over"),
                ]
            ),
        ],
        className="sheet first",
    )


def _heading(patient: Patient, page: str = "") -> Component:
    period = patient.period
    recording, window = period.recording, period.window
    details = ", ".join(filter(None, [page, "simulated data" if recording.simulated else ""]))
    title = f"Glucose report: {details}" if details else "Glucose report"
    covered = f"{recording.source_name}, {int(100 * coverage(recording, window))}% covered"
    name = html.P(["Patient’s name ", html.B(className="sheet-label")], className="name-line")
    facts: list[Content] = [html.Strong(str(window)), covered, f"Patient: {period.wearer.name}"]
    if period.newer:
        facts.append(html.Strong(f"The export has {period.newer.amount} of newer readings"))
    return html.Header(
        [
            html.Div([html.H2(title), name], className="grow"),
            html.Div([html.P(fact) for fact in facts]),
        ]
    )


def _days(patient: Patient) -> Component:
    """Draw every day, in rows that are the longer the more days there are."""
    period = patient.period
    days = period.window.days
    in_a_row = next((n for most, n in _DAYS_IN_A_ROW.items() if days <= most), days // 4 + 1)
    cells = [
        html.Div([html.P(_day_label(day, in_a_row)), html.Img(src=picture, alt="")])
        for day, picture in zip(period.by_day, day_pictures(period, patient.peaks), strict=True)
    ]
    title = "The days, each with its time in range" if in_a_row == 7 else "The days"
    if patient.peaks:
        how = "picked by hand" if patient.hand_picked else "as suggested"
        title += f"; {count(len(patient.peaks), 'chosen peak')} under a bar ({how})"
    columns = {"gridTemplateColumns": f"repeat({in_a_row}, minmax(0, 1fr))"}
    return _part(title, html.Div(cells, className="sheet-days", style=columns), kind="days-row")


def _day_label(day: DayFigures, in_a_row: int) -> list[Content]:
    """Write as much of a day's date as its picture has room for."""
    when = day.date
    if in_a_row == 7:
        return [f"{when:%a} {when.day}", html.B(time_in_range(day))]
    if in_a_row == 14:
        return [f"{when.day} {when:%b}"]
    # The month's name stands for its first day. The heading has the month in which the days begin.
    return [html.B(f"{when:%b}") if when.day == 1 else str(when.day)]


def _follow_up(workspace: Workspace) -> Component | None:
    """Compare the report's own visit with the one before."""
    open_visits = OpenVisits(workspace)
    follow_up, at = open_visits.follow_up, open_visits.open_at
    if at == 0:
        return None
    earlier, own = follow_up.visits[at - 1 : at + 1]
    cautions = pair_cautions(earlier.period, own.period)
    # A caution that also holds for the report's own days stands beside its result already.
    said = set(data_cautions(own.period, with_figures=False))
    for caution in data_cautions(earlier.period, with_figures=False):
        if caution not in said:
            cautions.append(f"The visit before: {caution}")
    if at in follow_up.reanalysed or at - 1 in follow_up.reanalysed:
        cautions.append("What the earlier method saved is re-analysed for this comparison.")
    profiles = profiles_figure([earlier.period, own.period], workspace.unit)
    return _part(
        f"Since the visit before, {earlier.period.window}",
        *progress(earlier, own, workspace.unit),
        notes(cautions),
        html.H3("Daily profiles: the median and the middle half"),
        graph("sheet-visits", "Both visits' glucose by time of day", profiles),
        kind="follow-up-row",
    )


def _movable(workspace: Workspace) -> list[Content]:
    patient = workspace.require_patient()
    remarks = [
        explain_distance(patient.fit, patient.period),
        *choice_cautions(patient.peaks, patient.fit),
    ]
    beside_result = set(data_cautions(patient.period))
    on_the_file = [notice for notice in patient.recording.notices if notice not in beside_result]
    if on_the_file:
        remarks += ["In the whole file:", *on_the_file]
    said = " ".join(filter(None, remarks))
    return [
        html.P(className="sheet-comment"),
        html.P([html.B("Notes: "), said], className="sheet-notes") if said else None,
    ]


def _part(title: str, *content: Content, kind: str = "") -> Component:
    return html.Section([html.H3(title), *content], className=kind)
