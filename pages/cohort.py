"""Many files at once, their groups and visits compared, and a reference of one's own."""

from typing import Any

from dash import Input, Output, callback, clientside_callback, dcc, html, register_page
from dash.development.base_component import Component

from glucopi.figures.indicator_map import map_figure
from glucopi.figures.style import LEGEND_ABOVE
from glucopi.reference import Person, Reference
from glucopi.web.cohort import cards
from glucopi.web.cohort.files_card import cohort_points, files_card
from glucopi.web.cohort.state import load_cohort
from glucopi.web.components import controls as ui
from glucopi.web.components import reference_layers
from glucopi.web.components.controls import Content, changed
from glucopi.web.components.opener import drop_zone
from glucopi.web.state.tab import current_tab

register_page(__name__, path="/cohort", name="Cohort", title="Cohort · glucopi", order=5)

_FILTERS = ("study", "group")


def layout(**_query: object) -> Component:
    """Lay out the page. The callbacks fill it from the tab's state."""
    return html.Div(
        [
            html.H1("Cohort", className="visually-hidden"),
            html.Div(id="cohort-comparison", className="stack"),
            html.Div(id="cohort-files"),
            html.Div(
                [html.Div([_upload_card(), _reference_card()], className="stack"), _map_card()],
                className="pair wide-right",
            ),
            dcc.Store(id="files-order", data={"key": "file"}),
            *(dcc.Store(id=name) for name in (cards.SHOWN_GROUP, cards.SHOWN_VISIT, *_FILTERS)),
        ],
        className="page stack cohort",
    )


def _upload_card() -> Component:
    detail = (
        "A file for each person, loose or zipped, or one table of everyone with id, time and "
        "glucose. A list of subjects, or that table, can give each a group and a visit."
    )
    return ui.card(
        "Place many files",
        drop_zone("cohort", "Drop exports or saved analyses here", detail, "Choose files"),
    )


def _reference_card() -> Component:
    return ui.card(
        "Reference in use",
        html.Div(id="reference-in-use", className="stack"),
        ui.hint(
            "Your own table needs a row for each person. Download ours as a pattern, or use "
            "the CSV of your own files once they have groups: only “healthy” sets the limits."
        ),
        tools=[ui.csv_button("reference", "the reference table")],
    )


def _map_card() -> Component:
    chart = ui.graph("cohort-map", "The reference people and your files on the indicator map")
    return ui.card(
        "Indicator map",
        html.Div([chart, *reference_layers.inlay_slot("cohort-map")], className="map-slot"),
        tools=[
            html.Div(id="reference-filters", className="row"),
            ui.image_button("cohort-map", "the map"),
            ui.image_button("cohort-map", "the map", "SVG"),
        ],
        kind="tall",
    )


reference_layers.connect_inlay("cohort-map", for_patient=False)
clientside_callback(
    ui.script("openFileAt"), Input("cohort-map", "clickData"), prevent_initial_call=True
)


@callback(Output("cohort-files", "children"), Input("files-order", "data"), changed("cohort"))
def show_files(order: Any, _digest: str) -> Component | None:
    """List the user's files."""
    tab = current_tab()
    return files_card(load_cohort(tab), tab.load(), order)


@callback(
    Output("cohort-comparison", "children"),
    Input(cards.SHOWN_GROUP, "data"),
    Input(cards.SHOWN_VISIT, "data"),
    changed("cohort"),
)
def show_comparison(group: Any, visit: Any, _digest: str) -> Content:
    """Show the design of the user's study, and compare its groups and visits."""
    tab = current_tab()
    return cards.comparison_cards(load_cohort(tab), tab.load(), group, visit)


@callback(
    Output("cohort-map", "figure"),
    Output("reference-filters", "children"),
    Output("reference-in-use", "children"),
    Input("study", "data"),
    Input("group", "data"),
    changed("cohort"),
)
def show_map(study: Any, group: Any, _digest: str) -> tuple[Content, ...]:
    """Draw the filtered reference and the user's files."""
    tab = current_tab()
    workspace = tab.load()
    reference = workspace.tab_reference
    cohort, wanted = load_cohort(tab), _wanted(reference, study, group)
    # The reference's other groups would be mistaken for the user's own.
    layers = () if cohort.groups and "group" not in wanted else reference.groups
    figure = map_figure(reference, layers, cohort_points(cohort), only=_matching(reference, wanted))
    figure["layout"]["legend"] = LEGEND_ABOVE
    choices = [ui.button("Load your own table", data_choose="reference")]
    if workspace.own_reference:
        choices.append(ui.action_button("Back to the built-in reference", "use_builtin_reference"))
    return (
        figure,
        [_filter(reference, name, wanted.get(name)) for name in _FILTERS],
        [html.P(reference_layers.whose_points(reference)), html.Div(choices, className="row")],
    )


def _values(reference: Reference, name: str) -> list[str]:
    return sorted({getattr(person, name) for person in reference.people} - {""})


def _wanted(reference: Reference, *asked: object) -> dict[str, object]:
    """Keep the filters that this reference has a value for."""
    pairs = zip(_FILTERS, asked, strict=True)
    return {name: value for name, value in pairs if value in _values(reference, name)}


def _matching(reference: Reference, wanted: dict[str, object]) -> list[Person]:
    def is_wanted(person: Person) -> bool:
        return all(getattr(person, name) == value for name, value in wanted.items())

    return [person for person in reference.people if is_wanted(person)]


def _filter(reference: Reference, name: str, wanted: object) -> Component | None:
    values = _values(reference, name)
    if len(values) < 2:
        return None
    options = [
        (None, "All studies" if name == "study" else "All groups"),
        *((v, v) for v in values[:12]),
    ]
    buttons = [
        ui.set_button(text, name, value, aria_pressed=value == wanted) for value, text in options
    ]
    return ui.group(f"Filter the reference by {name}", *buttons, kind="segments")
