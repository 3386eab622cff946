"""The main job: open a file, read its result, choose peaks, and watch their fit."""

from functools import cache

from dash import Input, Output, callback, clientside_callback, dcc, html, register_page
from dash.development.base_component import Component

from glucopi.common.wording import count
from glucopi.figures.peaks import average_figure
from glucopi.figures.trace import peak_marks
from glucopi.finding import choice_cautions, explain_distance
from glucopi.web.components import controls as ui
from glucopi.web.components import reference_layers
from glucopi.web.components.controls import Content, changed
from glucopi.web.components.opener import patient_page
from glucopi.web.components.patient_bar import connect_patient_bar, patient_bar_slot
from glucopi.web.components.peak_list import peak_list
from glucopi.web.components.player import playback, player_controls
from glucopi.web.components.result import result_panel
from glucopi.web.components.trace_panel import connect_trace, trace_panel
from glucopi.web.state.tab import open_patient

register_page(__name__, path="/", name="Analysis", title="glucopi", order=0)

_WHAT_IS_SAVED = "Saves these days, without other visits, named selections, label or comment"


def layout(**_query: object) -> Component:
    """Lay out the page. The callbacks fill it from the tab's state."""
    invitation = "Where is this patient's glucose, and how well is it controlled?"
    return patient_page("Analysis", invitation, *_content())


@cache
def _content() -> tuple[Component, ...]:
    return (
        patient_bar_slot(
            "analysis",
            ui.button("Open another file", data_choose="patient"),
            ui.menu(
                "Download",
                ui.download_button("Results (CSV)", "results", "quiet"),
                ui.download_button("Average peak and model (CSV)", "curves", "quiet"),
                kind="leftward",
            ),
            ui.download_button("Save analysis", "analysis", "primary", title=_WHAT_IS_SAVED),
        ),
        html.Div(
            [
                html.Section(
                    id="finding",
                    className="card",
                    role="status",
                    **ui.attributes(aria_label="Result"),
                ),
                trace_panel("analysis"),
                html.Div([_peaks_card(), _fit_card(), _map_card()], className="results"),
            ],
            id="live",
        ),
        html.Div(id="cautions"),
        html.P(id="whose-points", className="hint"),
        dcc.Store(id="playback"),
    )


def _peaks_card() -> Component:
    return ui.card(
        "Chosen peaks and their average",
        ui.graph("average", "The chosen peaks in grey, with their average and the set point"),
        html.Div(id="peak-list"),
        tools=[ui.image_button("average", "the peaks")],
        kind="peaks",
    )


def _fit_card() -> Component:
    return ui.card(
        "Model fit",
        ui.graph("fit", "The model's curve on the average peak, and the falling mismatch"),
        *player_controls(),
        tools=[html.Span(id="caution-link", className="at-end"), ui.image_button("fit", "the fit")],
        kind="fit",
    )


def _map_card() -> Component:
    chart = ui.graph("map", "The patient on the indicator map")
    return ui.card(
        "Among healthy people",
        html.Div([chart, *reference_layers.inlay_slot("map")], className="map-slot"),
        html.P(id="apart", className="hint at-end"),
        tools=[html.Div(id="layers"), ui.image_button("map", "the map")],
        kind="map",
    )


connect_patient_bar("analysis")
connect_trace("analysis", days_in_view=3)
reference_layers.connect_inlay("map")
clientside_callback(ui.script("loadPlayback"), Input("playback", "data"))


@callback(
    Output("average", "figure"),
    Output("peak-list", "children"),
    Output("analysis-trace-marks", "data"),
    changed("peaks"),
    changed("window"),
)
def show_peaks(*_digests: str) -> tuple[Content, ...]:
    """Draw the chosen peaks."""
    workspace, patient = open_patient()
    average = average_figure(patient.peaks, workspace.unit, simulated=patient.recording.simulated)
    return average, peak_list(patient, workspace.unit), peak_marks(patient.peaks)


@callback(
    Output("finding", "children"),
    Output("layers", "children"),
    Output("whose-points", "children"),
    changed("finding"),
)
def show_finding(_digest: str) -> tuple[Content, ...]:
    """Show the result, which no choice of peaks changes."""
    workspace, _ = open_patient()
    return (
        result_panel(workspace),
        reference_layers.layer_switches(workspace.reference, workspace.layers),
        reference_layers.whose_points(workspace.reference),
    )


@callback(
    Output("playback", "data"),
    Output("apart", "children"),
    Output("cautions", "children"),
    Output("caution-link", "children"),
    changed("result"),
)
def show_fit(_digest: str) -> tuple[Content, ...]:
    """Send the chosen peaks' fit, and all that depends on it, in one answer so that they agree."""
    workspace, patient = open_patient()
    cautions = list(choice_cautions(patient.peaks, patient.fit))
    flag = "Poor fit" if patient.fit and patient.fit.is_poor else count(len(cautions), "note")
    return (
        playback(workspace),
        explain_distance(patient.fit, patient.period),
        ui.notes((f"On the chosen peaks: {caution}" for caution in cautions), "cautions"),
        html.A(flag, href="#cautions", className="badge") if cautions else None,
    )
