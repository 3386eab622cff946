"""The reference people around a map: who they are, their layers, and one person's peak and fit."""

from typing import Any

import numpy as np
from dash import Input, Output, callback, clientside_callback, dcc, html
from dash.development.base_component import Component

from glucopi.common.wording import format_duration, format_number
from glucopi.control import scale_peak, simulate
from glucopi.figures import style
from glucopi.figures.sketch import Stroke, sketch
from glucopi.reference import BUILTIN_NAME, Person, Reference, paper
from glucopi.trace import STEP_MINUTES, Unit, format_glucose
from glucopi.web.components.controls import (
    Content,
    action_button,
    changed,
    group,
    hint,
    script,
    set_button,
)
from glucopi.web.state.tab import current_tab

_CREDIT = "mss2023 (Phillips, Collet and Naef 2023) and hall2018 (Hall et al. 2018)"


def whose_points(reference: Reference, *, briefly: bool = False) -> str:
    """Say plainly whose points are on the map, and whose are not."""
    who = reference.describe().replace(BUILTIN_NAME, f"two open studies, {_CREDIT}")
    if briefly:
        return f"The map's dots are {who}. The method and its cluster: van Veen et al. 2020."
    return (
        f"The dots are {who}. The paper that introduced the method (van Veen et al. 2020) is shown "
        "by its published range (dashed), mean (×) and outlier zone (grey): the points of its "
        f"{paper.SUBJECTS} subjects are not public."
    )


def layer_switches(reference: Reference, layers: frozenset[str]) -> Component | None:
    """Make a switch for each group besides the healthy."""
    switches = [
        action_button(
            name.capitalize()[:20],
            "toggle_layer",
            {"group": name},
            "check",
            repeats=True,
            aria_pressed=name in layers,
        )
        for name in reference.groups[1:]
    ]
    label = html.Span("Also show", className="hint")
    return group("Also show these groups", label, *switches) if switches else None


def inlay_slot(graph_id: str) -> list[Component]:
    """Make room on a map for one person's peak and fit."""
    return [
        html.Div(id=f"{graph_id}-inlay", className="inlay-slot"),
        dcc.Store(id=f"{graph_id}-pinned"),
        dcc.Store(id=f"{graph_id}-hovered"),
    ]


def connect_inlay(graph_id: str, *, for_patient: bool = True) -> None:
    """Show the person under the pointer, or else the one last clicked."""
    for store, event in (("hovered", "hoverData"), ("pinned", "clickData")):
        clientside_callback(
            script("personAt"),
            Output(f"{graph_id}-{store}", "data"),
            Input(graph_id, event),
            prevent_initial_call=True,
        )

    @callback(
        Output(f"{graph_id}-inlay", "children"),
        Input(f"{graph_id}-hovered", "data"),
        Input(f"{graph_id}-pinned", "data"),
        changed("reference"),
        prevent_initial_call=True,
    )
    def show_person(hovered: Any, pinned: Any, _digest: str) -> Component | None:
        workspace = current_tab().load()
        people = (workspace.reference if for_patient else workspace.tab_reference).people
        number = pinned if hovered is None else hovered
        if not (isinstance(number, int) and 0 <= number < len(people)):
            return None
        close = set_button("×", f"{graph_id}-pinned", None, "tiny", aria_label="Close this person")
        content = _inlay(people[number], workspace.unit)
        return html.Div([close if number == pinned else None, *content], className="inlay")


def _person_picture(person: Person) -> Component | None:
    """Draw a person's average peak and, if the table has the parameters, the model's curve."""
    if not person.peak_mmol_l:
        return None
    target = scale_peak(person.peak_mmol_l, person.sigma_mmol_l or 1.0)
    strokes = [Stroke(target.excess, style.INK)]
    if person.parameters:
        with np.errstate(all="ignore"):
            strokes.append(
                Stroke(simulate(target, person.parameters).excess, style.PATIENT, dashes="4 2")
            )
    height = float(target.excess.max())
    address = sketch(strokes, (0, len(target.excess) - 1), (-0.15 * height, 1.1 * height))
    return html.Img(src=address, alt=f"Average peak and fit of {person.id}", className="sketch")


def _inlay(person: Person, unit: Unit) -> list[Content]:
    point = person.delay_point
    who = [
        html.Strong(person.id),
        hint(", ".join(filter(None, (person.group, person.study)))),
        hint(f"Delay score {format_number(point[1] - point[0])}") if point else None,
    ]
    peak = person.peak_mmol_l
    if not peak:
        return [*who, hint("This reference has no peak for this person.")]
    height = format_glucose(max(peak) - min(peak), unit)
    width = format_duration(STEP_MINUTES * (len(peak) - 1))
    key = [html.Span("peak", className="key"), html.Span("model", className="key model")]
    return [*who, _person_picture(person), hint(key), hint(f"+{height}, {width}")]
