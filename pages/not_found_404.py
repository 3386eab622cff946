"""What an unknown address shows."""

from dash import dcc, get_relative_path, html, register_page
from dash.development.base_component import Component

register_page(__name__, title="No such page · glucopi")


def layout(**_query: object) -> Component:
    """Lay out the page."""
    link = dcc.Link("Go to the Analysis page", href=get_relative_path("/"))
    return html.Div([html.H1("There is no such page"), link], className="page stack prose")
