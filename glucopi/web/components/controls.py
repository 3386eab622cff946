"""Buttons, fields and cards.

A control names its action in a data attribute. assets/controls.js sends it to the server, which
answers with new digests, and the pages' callbacks redraw what changed.
"""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias

from dash import ClientsideFunction, Input, dcc, html
from dash.development.base_component import Component

from glucopi.figures.style import Figure, blank

Content: TypeAlias = Any
"""Whatever Dash takes as children."""

_GRAPH_CONFIG: Any = {
    "showSendToCloud": False,
    "displayModeBar": False,
    "displaylogo": False,
    "showTips": False,
    "doubleClick": False,
    "showAxisDragHandles": False,
}


def attributes(**named: object) -> dict[str, Any]:
    """Spell ``data_x`` and ``aria_x`` as HTML attributes, and leave out those that are None."""
    return {
        name.replace("_", "-"): str(value).lower() if isinstance(value, bool) else value
        for name, value in named.items()
        if value is not None
    }


def changed(topic: str) -> Input:
    """Make a callback run when a page opens, and whenever a topic of state/status.py changes."""
    return Input(f"digest-{topic}", "data")


def script(name: str) -> ClientsideFunction:
    """Name a function that a script in assets/ provides."""
    return ClientsideFunction("glucopi", name)


def button(label: Content, kind: str = "", *, disabled: bool = False, **named: object) -> Component:
    """Make a button. ``kind`` is its style; the rest are data and ARIA attributes."""
    named.setdefault("title", named.get("aria_label"))
    return html.Button(
        label,
        type="button",
        className=f"button {kind}".strip(),
        disabled=disabled,
        disable_n_clicks=True,
        **attributes(**named),
    )


def action_button(
    label: Content,
    action: str,
    arguments: Mapping[str, str] | None = None,
    kind: str = "",
    *,
    repeats: bool = False,
    **named: Any,
) -> Component:
    """Make a button that sends an action. A double click sends it once, unless it ``repeats``."""
    named["data_repeats"] = repeats or None
    return button(
        label, kind, data_action=action, data_arguments=json.dumps(arguments or {}), **named
    )


def set_button(
    label: Content, store: str, value: object, kind: str = "", **named: Any
) -> Component:
    """Make a button that puts a value in a store of the page."""
    return button(label, kind, data_set=store, data_value=json.dumps(value), **named)


def download_button(label: str, download: str, kind: str = "", **named: Any) -> Component:
    """Make a button for one of the files of downloads.py."""
    return button(label, kind, data_download=download, **named)


def csv_button(download: str, what: str) -> Component:
    """Make a small button that downloads a table."""
    return download_button("CSV", download, "quiet", aria_label=f"Download {what} as CSV")


def image_button(graph_id: str, what: str, form: Literal["PNG", "SVG"] = "PNG") -> Component:
    """Make a small button that saves a chart as an image, made in the browser."""
    name = f"Download {what} as {form}"
    return button(form, "quiet", data_image=graph_id, data_format=form.lower(), aria_label=name)


def action_form(action: str, fields: Iterable[Component], submit: str, **fixed: str) -> Component:
    """Make a form that sends its named fields, and ``fixed``, as an action's arguments."""
    return html.Form(
        [*fields, html.Button(submit, type="submit", className="button")],
        className="row form",
        **attributes(data_action=action, data_arguments=json.dumps(fixed)),
    )


def action_field(
    action: str, label: str, name: str, value: str, longest: int, **fixed: str
) -> Component:
    """Make a text field that sends an action once it is changed, on Enter or on being left.

    Its input is made by assets/fields.js, so that no redraw can touch what is being typed.
    """
    described = {"action": action, "fixed": fixed, "label": label, "name": name, "longest": longest}
    named = attributes(data_field=json.dumps(described), data_value=value)
    return html.Div(className="field", disable_n_clicks=True, **named)


def file_name(file: str, kind: str, unnamed: str = "") -> Component:
    """Make a place for a file's name, which only the browser knows: it may hold the patient's."""
    return html.Span(className=kind, **attributes(data_file_name=file, data_unnamed=unnamed))


def field(label: str, name: str, kind: Any = "text", **options: Any) -> Component:
    """Make a labelled input. ``kind`` is an HTML input type."""
    control = dcc.Input(name=name, type=kind, autoComplete="off", **options)
    return html.Label([html.Span(label), control], className="field")


def select(label: str, name: str, options: Iterable[tuple[str, str]]) -> Component:
    """Make a labelled list of values and their texts to choose from."""
    # The options go as one attribute, which controls.js unpacks: fifty components are slow to draw.
    control = html.Select(
        name=name, required=True, **attributes(data_options=json.dumps([*options]))
    )
    return html.Label([html.Span(label), control], className="field")


def group(label: str, *controls: Content, kind: str = "row") -> Component:
    """Put controls together under a name for screen readers."""
    return html.Div(controls, className=kind, role="group", **attributes(aria_label=label))


def menu(label: Content, *content: Content, kind: str = "") -> Component:
    """Make a button that opens a small panel."""
    panel = html.Div(content, className="menu-panel")
    return html.Details([html.Summary(label, className="button"), panel], className=f"menu {kind}")


def graph(graph_id: str, description: str, figure: Figure | None = None) -> Component:
    """Make a chart. Every chart comes from here, so that none has Plotly's upload button."""
    chart = dcc.Graph(
        id=graph_id,
        figure=figure or blank(),
        config=_GRAPH_CONFIG,
        responsive=True,
        clear_on_unhover=True,
        className="graph",
    )
    return html.Div(chart, className="chart", role="img", **attributes(aria_label=description))


def card(title: str, *content: Content, tools: Iterable[Content] = (), kind: str = "") -> Component:
    """Make a panel with a heading, and controls beside the heading."""
    head = html.Div([html.H2(title), *tools], className="card-head")
    return html.Section([head, *content], className=f"card {kind}".strip())


def hint(text: Content) -> Component:
    """Make a line of explanation."""
    return html.P(text, className="hint")


def notes(texts: Iterable[Content], kind: str = "") -> Component | None:
    """List notices or cautions; nothing if there are none."""
    items = [html.Li(text) for text in texts]
    return html.Ul(items, className=f"notes {kind}".strip()) if items else None


def scrolling_cautions(name: str, texts: Iterable[Content]) -> Component | None:
    """List cautions that may be many; nothing if there are none."""
    listed = notes(texts, "cautions")
    if listed is None:
        return None
    # It may scroll, so the keyboard must be able to reach it.
    return html.Div(
        listed, className="limited", role="group", tabIndex=0, **attributes(aria_label=name)
    )


def facts(pairs: Iterable[tuple[Content, Content]], kind: str = "facts") -> Component:
    """List values under their names."""
    return html.Dl(
        [html.Div([html.Dt(name), html.Dd(value)]) for name, value in pairs], className=kind
    )
