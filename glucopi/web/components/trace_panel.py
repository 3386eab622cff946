"""The trace with its controls, which the Analysis and Explore pages share."""

from dash import Input, Output, callback, clientside_callback, dcc, html
from dash.development.base_component import Component

from glucopi.common.wording import count
from glucopi.figures.readings import DOSE_NAMES
from glucopi.figures.style import Figure
from glucopi.figures.trace import trace_figure
from glucopi.finding import ScoredPeriod
from glucopi.metrics import IN_RANGE, thresholds_of
from glucopi.trace import DOSE_KINDS, Unit
from glucopi.web.components.controls import (
    button,
    card,
    changed,
    graph,
    group,
    image_button,
    script,
)
from glucopi.web.state.tab import open_patient

_ZOOMS = (("1 day", 1), ("3 days", 3), ("All", 0))


def trace_panel(page: str) -> Component:
    """Lay out a page's trace."""
    trace = f"{page}-trace"
    chart = graph(trace, "Glucose over time, with the chosen peaks shaded")
    overview = html.Div(
        html.Div(),
        className="overview",
        title="Click or drag to move through the days",
        disable_n_clicks=True,
    )
    return card(
        "Glucose trace",
        html.Div(
            [chart, html.Div(className="over-plot"), overview],
            className="trace-slot",
        ),
        html.P(id=f"{trace}-key", className="trace-keys hint"),
        dcc.Store(id=f"{trace}-readings"),
        dcc.Store(id=f"{trace}-marks"),
        tools=[
            html.Span(
                "Drag across a peak to choose it. Chosen peaks show the model at work, and don’t "
                "change the result.",
                className="hint grow",
            ),
            button(
                "Exact span",
                "check",
                data_exact="",
                aria_pressed=False,
                title="Keep the span as dragged, without snapping to the peak's feet",
            ),
            group(
                "Move through the days",
                button("‹", data_pan=-1, aria_label="Earlier days"),
                *(button(label, data_zoom=days) for label, days in _ZOOMS),
                button("›", data_pan=1, aria_label="Later days"),
                kind="segments",
            ),
            image_button(trace, "the trace"),
        ],
        kind="trace",
    )


def connect_trace(page: str, days_in_view: int | None) -> None:
    """Register the callbacks of a page's trace. The page sends its marks along with its peaks."""
    trace = f"{page}-trace"

    @callback(
        Output(f"{trace}-readings", "data"), Output(f"{trace}-key", "children"), changed("window")
    )
    def send_readings(_digest: str) -> tuple[Figure, list[Component]]:
        workspace, patient = open_patient()
        key = f"{page} {patient.id} {patient.period.window}"
        figure = trace_figure(
            patient.period, patient.peaks, workspace.unit, key=key, days_in_view=days_in_view
        )
        return figure, _key(patient.period, workspace.unit)

    clientside_callback(
        script("drawTrace"),
        Output(trace, "figure"),
        Input(f"{trace}-readings", "data"),
        Input(f"{trace}-marks", "data"),
    )


def _key(period: ScoredPeriod, unit: Unit) -> list[Component]:
    recording, scored, left_out = period.recording, len(period.fitted), len(period.left_out)
    target = thresholds_of(period.wearer, unit).limits(IN_RANGE, IN_RANGE)
    marks = [
        ("scored", count(scored, "scored peak"), scored),
        ("left-out", f"{count(left_out, 'rise')} left out (point at one to see why)", left_out),
        ("target", f"target range {target}", True),
        ("meal", "logged meal", len(recording.meals)),
    ]
    for kind in DOSE_KINDS:
        marks.append((f"insulin {kind}", DOSE_NAMES[kind].lower(), kind in recording.doses.kinds))
    return [html.Span(text, className=f"trace-key {kind}") for kind, text, shown in marks if shown]
