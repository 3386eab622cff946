"""For the researcher: every candidate peak, and what choosing others does to the point."""

from typing import Any

from dash import Input, Output, callback, clientside_callback, dcc, html, register_page
from dash.development.base_component import Component

from glucopi.common.wording import format_number
from glucopi.control import Fit, descent_path, mismatch_surface
from glucopi.figures import style
from glucopi.figures.fit import drive_figure, surface_figure
from glucopi.figures.indicator_map import map_figure, score_traces
from glucopi.figures.peaks import selections_figure
from glucopi.figures.trace import peak_marks
from glucopi.finding import choice_cautions, explain_distance, subsets, why_no_fit
from glucopi.web import overlays
from glucopi.web.components import controls as ui
from glucopi.web.components.choice_tables import influence_table, selections_table
from glucopi.web.components.controls import Content, changed
from glucopi.web.components.gallery import gallery, order_switch
from glucopi.web.components.opener import patient_page
from glucopi.web.components.patient_bar import connect_patient_bar, patient_bar_slot
from glucopi.web.components.result import result_panel
from glucopi.web.components.trace_panel import connect_trace, trace_panel
from glucopi.web.other_choices import influences
from glucopi.web.state.tab import open_patient

register_page(__name__, path="/explore", name="Explore", title="Explore · glucopi", order=4)

_PARAMETER_NAMES = (
    "Immediate gain A₁",
    "Delayed gain A₂",
    "Forgetting rate λ",
    "Input’s size a",
    "Input’s time s",
    "First excess e₀",
)


def layout(**_query: object) -> Component:
    """Lay out the page. The callbacks fill it from the tab's state."""
    return patient_page(
        "Explore",
        "Open a recording to see what other peak choices do",
        patient_bar_slot(
            "explore",
            ui.action_button("Undo", "undo", repeats=True),
            ui.action_button("Clear", "clear_peaks"),
            ui.action_button("Suggest", "suggest_peaks"),
        ),
        html.Section(id="explore-finding", className="card", **ui.attributes(aria_label="Result")),
        trace_panel("explore"),
        html.Div([_candidates_card(), _map_card()], className="pair"),
        html.Div(id="explore-cautions"),
        html.Div([_influence_card(), _surface_card()], className="pair"),
        _selections_card(),
        dcc.Store(id="gallery-order", data="Date"),
    )


def _candidates_card() -> Component:
    return ui.card(
        "Candidate peaks",
        ui.hint(
            "Click a peak to choose it or leave it out. Each shows its own gain, A₁ + A₂ in "
            "litre/(15 min · mmol), and its delay, I − P. The delay score sets aside the lowest "
            "and the highest fifth of the delays. All are drawn to one scale."
        ),
        html.Div(id="gallery", className="gallery"),
        tools=[html.Div(id="gallery-switch"), ui.csv_button("peaks", "every peak and its fit")],
    )


def _map_card() -> Component:
    return ui.card(
        "Each peak alone, and the chosen ones together",
        ui.graph("explore-map", "Each peak fitted alone on the indicator map"),
        ui.hint(
            "Purple squares are the chosen peaks. Point at a square, a picture or the trace to "
            "find the same peak in the others."
        ),
        tools=[
            ui.image_button("explore-map", "the map"),
        ],
        kind="tall",
    )


def _influence_card() -> Component:
    return ui.card(
        "Leaving one peak out",
        ui.hint(
            "Where the point goes without each chosen peak. A long move marks a dominant peak."
        ),
        ui.graph("influence-map", "The point without each chosen peak, on the indicator map"),
        html.Div(id="influence"),
        tools=[
            ui.download_button("Other choices CSV", "region", "quiet"),
            ui.csv_button("influence", "the influence of each peak"),
            ui.image_button("influence-map", "the influence map"),
        ],
    )


def _surface_card() -> Component:
    return ui.card(
        "Inside the fit",
        ui.hint(
            "The mismatch over A₁ and A₂, with the other four parameters held where the descent "
            "ended. It moved them too, so its path need not run downhill on this slice."
        ),
        html.Div(id="parameters"),
        ui.graph("surface", "Contours of the mismatch, with the descent's path"),
        ui.graph("drive", "The fitted input and control over time"),
        tools=[
            ui.download_button("Surface CSV", "surface", "quiet"),
            ui.download_button("Path CSV", "path", "quiet"),
            ui.image_button("surface", "the surface"),
        ],
    )


def _selections_card() -> Component:
    name = ui.field("Name for the chosen peaks", "name", required=True)
    return ui.card(
        "Selections side by side",
        html.Div(
            [
                ui.action_form("keep_selection", [name], "Keep selection"),
                html.Div(id="compare-halves"),
            ],
            className="row form",
        ),
        html.Div(id="selections"),
        ui.hint(
            "A half of the window is placed by all its peaks, with its interval. Your own "
            "selection is placed by its average, which has no interval and carries no verdict."
        ),
        html.Div(
            [
                ui.graph("selection-peaks", "The average peak of each selection"),
                ui.graph("selection-map", "Each selection on the indicator map"),
            ],
            className="pair",
        ),
        tools=[
            ui.csv_button("selections", "the selections"),
            ui.image_button("selection-map", "the selections' map"),
        ],
    )


connect_patient_bar("explore")
connect_trace("explore", days_in_view=None)
for _chart in ("explore-trace", "explore-map"):
    clientside_callback(
        ui.script("pointAtPeak"), Input(_chart, "hoverData"), prevent_initial_call=True
    )
    clientside_callback(ui.script("pinPeak"), Input(_chart, "clickData"), prevent_initial_call=True)


@callback(
    Output("gallery", "children"),
    Output("gallery-switch", "children"),
    Output("explore-trace-marks", "data"),
    Input("gallery-order", "data"),
    changed("peaks"),
    changed("window"),
)
def show_gallery(order: Any, *_digests: str) -> tuple[Content, ...]:
    """Draw the candidates."""
    workspace, patient = open_patient()
    pictures = gallery(patient, workspace.unit, order)
    return pictures, order_switch("gallery-order", order), peak_marks(patient.peaks)


@callback(Output("explore-finding", "children"), changed("finding"))
def show_finding(_digest: str) -> Component:
    """Show the result, which no choice of peaks changes."""
    return result_panel(open_patient()[0])


@callback(
    Output("explore-map", "figure"),
    Output("explore-cautions", "children"),
    Output("influence-map", "figure"),
    Output("influence", "children"),
    Output("surface", "figure"),
    Output("drive", "figure"),
    Output("parameters", "children"),
    changed("result"),
)
def show_fits(_digest: str) -> tuple[Content, ...]:
    """Draw what each peak does to the point."""
    workspace, patient = open_patient()
    simulated = patient.recording.simulated
    surface = drive = style.blank(why_no_fit(patient.period, patient.peaks))
    if fit := patient.fit:
        target = patient.target(patient.peaks)
        path = descent_path(target, fit)
        slice_ = mismatch_surface(target, [iterate.parameters for iterate in path])
        surface = surface_figure(slice_, path, simulated=simulated)
        drive = drive_figure(target, fit.parameters, simulated=simulated)
    apart = explain_distance(patient.fit, patient.period)
    without_each = influences(patient)
    return (
        overlays.patient_map(
            workspace, *overlays.single_peaks(patient), *overlays.last_move(patient)
        ),
        ui.notes(filter(None, (*choice_cautions(patient.peaks, patient.fit), apart)), "cautions"),
        overlays.patient_map(
            workspace, *overlays.influence_spokes(patient.fit, without_each), with_region=True
        ),
        influence_table(without_each),
        surface,
        drive,
        _parameters(fit) if fit else None,
    )


@callback(
    Output("selections", "children"),
    Output("selection-peaks", "figure"),
    Output("selection-map", "figure"),
    Output("compare-halves", "children"),
    changed("selections"),
)
def show_selections(_digest: str) -> tuple[Content, ...]:
    """Compare the named selections."""
    workspace, patient = open_patient()
    simulated, unit = patient.recording.simulated, workspace.unit
    placed = score_traces(patient.period.score, "All peaks")
    placed += overlays.selection_points(patient.selections)
    first, second = subsets.half_names(patient.period)
    return (
        selections_table(patient.selections, unit),
        selections_figure(
            {one.name: one.peaks for one in patient.selections}, unit, simulated=simulated
        ),
        map_figure(workspace.reference, workspace.layers, placed, simulated=simulated),
        ui.action_button(f"{first} against {second.lower()}", "compare_halves"),
    )


def _parameters(fit: Fit) -> Component:
    values = map(format_number, fit.parameters)
    return ui.facts(zip(_PARAMETER_NAMES, values, strict=True))
