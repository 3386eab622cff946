"""One printable page for the patient's chart."""

from dataclasses import replace
from typing import Any

from dash import Input, Output, callback, dcc, html, register_page
from dash.development.base_component import Component

from glucopi.web.components import controls as ui
from glucopi.web.components.controls import Content, changed
from glucopi.web.components.opener import patient_page
from glucopi.web.components.patient_bar import connect_patient_bar, patient_bar_slot
from glucopi.web.components.report_sheet import report_sheets
from glucopi.web.open_visits import OpenVisits
from glucopi.web.state.tab import open_patient

register_page(__name__, path="/report", name="Report", title="Report · glucopi", order=2)


def layout(**_query: object) -> Component:
    """Lay out the page. The callbacks fill it from the tab's state."""
    tools = ui.card(
        "Report",
        html.Div(id="later-visit", className="stack"),
        html.Div(id="report-form"),
        ui.hint(
            "The label and comment are printed, but never put in a saved file. The sheet has a "
            "line on which to write the patient’s name."
        ),
        ui.button("Print or save as PDF", "primary", data_print=""),
        kind="report-tools",
    )
    content = html.Div([tools, html.Div(id="sheet", className="paper")], className="report-layout")
    return patient_page(
        "Report",
        "Open a recording to make its one-page report",
        patient_bar_slot("report"),
        content,
        dcc.Store(id="reported-visit"),
    )


connect_patient_bar("report")


@callback(Output("report-form", "children"), changed("patient"))
def show_form(_digest: str) -> Component:
    """Offer the label and comment, as they were last typed."""
    _, patient = open_patient()
    # The fields have no maxLength, since a browser cuts pasted text to it in silence.
    label = ui.field("Label (optional)", "label", value=patient.label)
    comment = dcc.Textarea(name="comment", value=patient.comment, rows=6)
    fields = [label, html.Label([html.Span("Comment (optional)"), comment], className="field")]
    return html.Form(fields, id="annotation", className="stack", autoComplete="off")


@callback(
    Output("sheet", "children"),
    Output("later-visit", "children"),
    Input("reported-visit", "data"),
    changed("result"),
    changed("visits"),
)
def show_sheet(asked: Any, *_digests: str) -> tuple[Content, ...]:
    """Lay out the sheets of the open days, or of a later visit if that was asked for."""
    workspace, patient = open_patient()
    open_visits = OpenVisits(workspace)
    latest = open_visits.follow_up.periods[-1]
    if latest is patient.period:
        return report_sheets(workspace), []
    if asked == str(latest.window):
        said = f"This report is of the latest visit, {latest.window}."
        other = ui.set_button(f"Back to {patient.period.window}", "reported-visit", None)
        workspace = replace(workspace, patient=patient.at_visit(latest))
    else:
        said = f"A later visit has been added, {latest.window}. It is not in this report."
        other = ui.set_button("Report on the later visit", "reported-visit", str(latest.window))
    return report_sheets(workspace), [ui.notes([said], "cautions"), other]
