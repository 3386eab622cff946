"""The model in plain words, how well it has been validated, its limits and credits."""

import math
from functools import cache
from typing import Any

from dash import Input, Output, callback, dcc, html, register_page
from dash.development.base_component import Component

from glucopi.common.wording import format_number
from glucopi.control import Parameters, Target, scale_peak, simulate
from glucopi.figures.fit import curve_figure
from glucopi.reference import HEALTHY, Person, builtin_reference, paper
from glucopi.web.components import controls as ui
from glucopi.web.components import method_text
from glucopi.web.components.controls import Content, changed
from glucopi.web.components.reference_layers import whose_points
from glucopi.web.components.validation import validation_sections
from glucopi.web.state.tab import current_tab

register_page(__name__, path="/method", name="Method", title="Method · glucopi", order=6)

_SLIDERS = (
    ("a1", "Immediate gain A₁", -0.3, 1.0),
    ("a2", "Delayed gain A₂", -0.3, 1.0),
    ("decay", "Forgetting rate λ", 0.1, 1.5),
)


def layout(**_query: object) -> Component:
    """Lay out the page."""
    return html.Div(
        [
            html.H1("How glucopi works"),
            ui.card("The idea", *map(html.P, method_text.IDEA)),
            ui.card("From a file to a result", html.Ol([html.Li(s) for s in method_text.STEPS])),
            _playground(),
            ui.card(
                "Whose points are on the map",
                html.P(whose_points(builtin_reference())),
                html.P(method_text.OWN_REFERENCE),
            ),
            ui.card("How well it has been validated", *validation_sections()),
            ui.card("Limits", ui.notes(method_text.LIMITS)),
            ui.card("The equations", html.Pre(method_text.EQUATIONS), ui.hint(method_text.SYMBOLS)),
            ui.card("Credits", ui.notes([f"The method: {paper.CITATION}.", *method_text.CREDITS])),
        ],
        className="page stack prose method",
    )


def _playground() -> Component:
    person, _, fitted = _typical_person()
    sliders = [
        html.Label(
            [
                html.Span([title, html.B(id=f"{name}-value")]),
                dcc.Input(
                    id=name,
                    type="range",
                    min=low,
                    max=high,
                    step=0.01,
                    value=round(getattr(fitted, name), 2),
                ),
            ],
            className="field slider",
        )
        for name, title, low, high in _SLIDERS
    ]
    controls = html.Div(
        [
            *sliders,
            html.Div(id="try-result"),
            html.Button("Back to the fitted values", id="reset", className="button"),
        ],
        className="stack",
    )
    return ui.card(
        "Try the model",
        html.P(
            f"The dots are the average peak of a healthy person near the middle of the reference "
            f"({person.id}, {person.study}). Lower the gains, and the model stays high longer."
        ),
        html.Div(
            [controls, ui.graph("try", "The model's curve for the chosen gains")],
            className="pair wide-right",
        ),
    )


@cache
def _typical_person() -> tuple[Person, Target, Parameters]:
    reference = builtin_reference()
    healthy = [person for person in reference.people if person.group == HEALTHY]
    person = min(healthy, key=lambda person: float(reference.healthy_range.reach(person.point)))
    assert person.sigma_mmol_l
    assert person.parameters
    return person, scale_peak(person.peak_mmol_l, person.sigma_mmol_l), person.parameters


def _number(value: Any) -> float:
    """Read a slider's value, which the browser may send as text."""
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return 0.0


@callback(
    Output("try", "figure"),
    Output("try-result", "children"),
    *(Output(f"{name}-value", "children") for name, *_ in _SLIDERS),
    *(Input(name, "value") for name, *_ in _SLIDERS),
    changed("reference"),
)
def try_model(*values: Any) -> tuple[Content, ...]:
    """Run the model with the sliders' values."""
    _, target, fitted = _typical_person()
    chosen = {
        name: min(max(low, _number(value)), high)
        for (name, _, low, high), value in zip(_SLIDERS, values, strict=False)
    }
    parameters = fitted._replace(**chosen)
    response = simulate(target, parameters)
    indicators = [
        (name, "–" if math.isnan(value) else format_number(value))
        for name, value in (("P", response.p_indicator), ("I", response.i_indicator))
    ]
    return (
        curve_figure(target, parameters, current_tab().load().unit, simulated=False),
        ui.facts([("Mismatch", f"{response.mismatch:.3f}"), *indicators]),
        *map(format_number, chosen.values()),
    )


@callback(
    *(Output(name, "value") for name, *_ in _SLIDERS),
    Input("reset", "n_clicks"),
    prevent_initial_call=True,
)
def reset_sliders(_clicks: int) -> list[float]:
    """Put the sliders back at the fitted values."""
    return [round(getattr(_typical_person()[2], name), 2) for name, *_ in _SLIDERS]
