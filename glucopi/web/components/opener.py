"""The way in: drop a file, or open an example. Every page about a patient starts with it."""

from functools import cache
from uuid import uuid4

from dash import get_relative_path, html
from dash.development.base_component import Component

from glucopi.examples import EXAMPLES
from glucopi.web.components.controls import (
    Content,
    action_button,
    attributes,
    button,
    hint,
)

_STEPS = (
    (
        "Open an export",
        "Every glucose peak in the latest 14 days is found and fitted.",
    ),
    ("Read the result", "Lows and highs, control strength and recovery delay, and how sure it is."),
    ("See how it is made", "Pick 3 to 5 peaks, and watch a model of glucose control fit them."),
)


def patient_page(name: str, invitation: str, *content: Content) -> Component:
    """Lay out a page that shows ``content`` when a patient is open, and the way in when not."""
    return html.Div(
        [
            html.H1(name, className="visually-hidden"),
            _opener(invitation),
            # Without a new key React keeps the elements, with what scripts have drawn in them.
            html.Div(content, className="with-patient stack", key=uuid4().hex),
        ],
        className=f"page {name.lower()}",
    )


def drop_zone(kind: str, title: str, detail: str, choose: str) -> Component:
    """Make a place to drop files. ``kind`` is an upload of routes.py."""
    return html.Div(
        [html.Strong(title), hint(detail), button(choose, "primary", data_choose=kind)],
        className="drop-zone",
        **attributes(data_drop=kind),
    )


@cache
def _opener(invitation: str) -> Component:
    examples = [
        html.Div(
            [
                action_button(f"{example.title} (simulated)", "open_example", {"name": name}),
                html.A(
                    "Download CSV",
                    href=get_relative_path(f"/examples/simulated-{name}.csv"),
                    download=f"simulated-{name}.csv",
                    **attributes(aria_label=f"Download CSV: {example.title} (simulated)"),
                ),
            ],
            className="example",
        )
        for name, example in EXAMPLES.items()
    ]
    return html.Div(
        [
            html.H2(invitation),
            drop_zone(
                "patient",
                "Drop a glucose export or a saved analysis here",
                "Libre, Dexcom, CareLink, Glooko, Tidepool, Nightscout and more, as downloaded.",
                "Choose a file",
            ),
            html.Div([html.Span("Or try an example:"), *examples], className="examples"),
            html.Ol([html.Li([html.Strong(step), hint(text)]) for step, text in _STEPS]),
            hint(
                "The readings stay in this server's memory until you clear them or leave the tab "
                "idle. Names, birth dates and serial numbers are never kept."
            ),
        ],
        className="opener without-patient",
    )
