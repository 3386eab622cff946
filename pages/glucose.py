"""Glucose as doctors read it: its patterns and bands, its days, its episodes and its meals."""

from functools import cache
from typing import Any

from dash import Input, Output, callback, dcc, html, register_page
from dash.development.base_component import Component

from glucopi.figures.one_day import day_figure
from glucopi.figures.profile import profile_figure
from glucopi.web.components import controls as ui
from glucopi.web.components import days
from glucopi.web.components.controls import Content, changed
from glucopi.web.components.episodes import about_patterns, episodes_panel, patterns_list
from glucopi.web.components.metrics import bands_panel, metric_remarks
from glucopi.web.components.opener import patient_page
from glucopi.web.components.patient_bar import connect_patient_bar, patient_bar_slot, what_was_read
from glucopi.web.components.result import about_lows, headline
from glucopi.web.components.time_of_day import day_parts_panel, meals_panel
from glucopi.web.state.tab import open_patient

register_page(__name__, path="/glucose", name="Glucose", title="Glucose · glucopi", order=1)


def layout(**_query: object) -> Component:
    """Lay out the page. The callbacks fill it from the tab's state."""
    invitation = "Open a recording to see its days, its lows and its patterns"
    return patient_page("Glucose", invitation, *_content())


@cache
def _content() -> tuple[Component, ...]:
    return (
        patient_bar_slot("glucose"),
        html.Div(
            [
                html.Section(
                    id="glucose-words",
                    className="card",
                    role="status",
                    **ui.attributes(aria_label="Lows and patterns"),
                ),
                _profile_card(),
                ui.card("Time in each band", html.Div(id="metrics", className="stack")),
            ],
            id="glucose-summary",
        ),
        _days_card(),
        _table_card("Episodes", "episodes", "the episodes"),
        _table_card("When in the day", "day-parts", "the parts of the day"),
        _table_card("Logged meals", "meals", "the meals"),
        ui.card("What was read", html.Div(id="what-was-read")),
        dcc.Store(id=days.OPEN_DAY),
        dcc.Store(id="episodes-order", data={"key": "rank"}),
        dcc.Store(id="meals-order", data={"key": "time"}),
    )


def _profile_card() -> Component:
    return ui.card(
        "Daily profile",
        ui.graph("profile", "Percentiles of glucose by time of day"),
        tools=[
            html.Span(id="about-patterns", className="hint"),
            ui.csv_button("profile", "the daily profile"),
            ui.image_button("profile", "the daily profile"),
        ],
    )


def _days_card() -> Component:
    chart = ui.graph("one-day", "The open day's glucose, meals and insulin")
    return ui.card(
        "The days",
        html.Div(id="calendar"),
        html.Div([html.Div(id="day-heading"), chart], id="day"),
        tools=[
            html.Span("Click a day to open it. Arrow keys go to the next.", className="hint"),
            html.Span(id="insulin-download"),
            ui.csv_button("days", "the days"),
            ui.image_button("one-day", "the open day"),
        ],
        kind="days-card",
    )


def _table_card(title: str, name: str, what: str) -> Component:
    return ui.card(title, html.Div(id=name, className="stack"), tools=[ui.csv_button(name, what)])


connect_patient_bar("glucose")


@callback(
    Output("glucose-words", "children"),
    Output("about-patterns", "children"),
    Output("profile", "figure"),
    Output("metrics", "children"),
    changed("finding"),
)
def show_summary(_digest: str) -> tuple[Content, ...]:
    """Show the first screen: the words, the daily profile and the bands."""
    workspace, patient = open_patient()
    period, unit = patient.period, workspace.unit
    panel = workspace.analysis.panel(unit)
    return (
        [headline(panel), about_lows(panel, period), patterns_list(period)],
        about_patterns(period),
        profile_figure(period, unit),
        [*bands_panel(period.metrics, unit), *metric_remarks(period.metrics)],
    )


@callback(
    Output("calendar", "children"),
    Output("insulin-download", "children"),
    Output("day-parts", "children"),
    Output("what-was-read", "children"),
    changed("finding"),
)
def show_days(_digest: str) -> tuple[Content, ...]:
    """Show the calendar, and the parts of the page that no click changes."""
    workspace, patient = open_patient()
    doses = ui.download_button("Insulin CSV", "insulin", "quiet")
    return (
        days.calendar(patient.period),
        doses if len(patient.period.recording.insulin) else None,
        day_parts_panel(workspace.finding, workspace.unit),
        what_was_read(patient),
    )


@callback(
    Output("day-heading", "children"),
    Output("one-day", "figure"),
    Input(days.OPEN_DAY, "data"),
    changed("window"),
)
def show_day(asked: Any, _digest: str) -> tuple[Content, ...]:
    """Draw one day large."""
    workspace, patient = open_patient()
    period, unit = patient.period, workspace.unit
    day, span = days.find_open_day(period, asked)
    return days.day_heading(period, day, unit), day_figure(period, day.date, unit, span)


@callback(Output("episodes", "children"), Input("episodes-order", "data"), changed("window"))
def show_episodes(order: Any, _digest: str) -> Content:
    """List the episodes."""
    workspace, patient = open_patient()
    return episodes_panel(patient.period, workspace.unit, "episodes-order", order)


@callback(Output("meals", "children"), Input("meals-order", "data"), changed("window"))
def show_meals(order: Any, _digest: str) -> Content:
    """List the logged meals."""
    workspace, patient = open_patient()
    return meals_panel(patient.period, workspace.unit, "meals-order", order)
