"""Did it help? The three lines of the result from visit to visit."""

from typing import Any

from dash import Input, Output, callback, dcc, html, register_page
from dash.development.base_component import Component

from glucopi.common.wording import count
from glucopi.figures import style
from glucopi.figures.visits import profiles_figure, trend_figure, typical_peaks_figure
from glucopi.web.components import controls as ui
from glucopi.web.components.controls import Content, changed
from glucopi.web.components.opener import drop_zone, patient_page
from glucopi.web.components.patient_bar import (
    connect_patient_bar,
    days_form,
    patient_bar_slot,
    period_button,
)
from glucopi.web.components.visits import progress, visits_table
from glucopi.web.open_visits import OpenVisits
from glucopi.web.state.patient import Patient
from glucopi.web.state.tab import open_patient
from glucopi.web.visit_actions import CHECK_WHOSE, other_periods

register_page(__name__, path="/follow-up", name="Follow-up", title="Follow-up · glucopi", order=3)


def layout(**_query: object) -> Component:
    """Lay out the page. The callbacks fill it from the tab's state."""
    add = ui.card(
        "Add a visit",
        drop_zone("visit", "Drop an export or a saved analysis here", CHECK_WHOSE, "Choose files"),
        html.Div(id="other-periods", className="stack"),
        html.Div(id="other-days"),
    )
    pair = [
        _chart_card("visits-profiles", "Daily profiles: the median and the middle half"),
        _chart_card("visits-peaks", "Typical peaks: the average of all scored peaks"),
    ]
    trend = _chart_card("visits-trend", "Over time, with 90% intervals", kind="trend")
    return patient_page(
        "Follow-up",
        "Open the latest recording first, then add earlier visits",
        patient_bar_slot("follow-up"),
        html.Div(id="latest-change", className="card change", role="status"),
        html.Div(pair, className="pair", id="visit-pair"),
        html.Div([add, trend], className="pair wide-right"),
        ui.card(
            "Visits",
            html.Div(id="visits"),
            ui.hint(
                "A direction is named only if the whole 90% interval of the change points that "
                "way. With no real change, about one comparison in ten still shows one."
            ),
            tools=[ui.csv_button("visits", "the visits")],
        ),
        dcc.Store(id="compared-visit"),
    )


def _chart_card(graph_id: str, title: str, kind: str = "") -> Component:
    tools = [ui.image_button(graph_id, f"“{title}”")]
    return ui.card(title, ui.graph(graph_id, title), tools=tools, kind=kind)


connect_patient_bar("follow-up")


@callback(
    Output("latest-change", "children"),
    Output("visits-profiles", "figure"),
    Output("visits-peaks", "figure"),
    Output("visits-trend", "figure"),
    Output("visits", "children"),
    Output("other-periods", "children"),
    Input("compared-visit", "data"),
    changed("visits"),
)
def show_visits(asked: Any, _digest: str) -> tuple[Content, ...]:
    """Draw the visits, and offer the export's other periods."""
    workspace, patient = open_patient()
    open_visits, unit = OpenVisits(workspace), workspace.unit
    visits, at = open_visits.follow_up.visits, open_visits.compared_at(asked)
    pair = [visit.period for visit in visits[max(at - 1, 0) : at + 1]]
    change: list[Content] = [html.P("Add another visit to see what changed.", className="alone")]
    trend = style.blank("With a second visit, this shows each line of the result over time.")
    if at:
        change = [
            *progress(visits[at - 1], visits[at], unit, at + 1),
            ui.notes(open_visits.follow_up.cautions, "cautions"),
        ]
        trend = trend_figure(visits, unit)
    return (
        change,
        profiles_figure(pair, unit),
        typical_peaks_figure(pair, unit),
        trend,
        visits_table(open_visits, at, "compared-visit"),
        _other_periods(patient),
    )


@callback(Output("other-days", "children"), changed("window"))
def show_days_form(_digest: str) -> Component:
    """Draw the form apart from the visits, so that a change among them keeps what is typed."""
    return days_form("add_period", "Add these days", open_patient()[1], None)


def _other_periods(patient: Patient) -> list[Content]:
    title = html.H3("Or other days of the open export")
    periods = other_periods(patient)
    if not periods:
        return [title, ui.hint("It has no other wear period to add.")]
    buttons = [period_button(period, "add_period") for period in periods]
    label = f"Add all {count(len(periods), 'other wear period')}"
    return [
        title,
        ui.action_button(label, "add_all_periods", kind="primary") if len(periods) > 1 else None,
        ui.group("Other wear periods", *buttons, kind="periods"),
    ]
