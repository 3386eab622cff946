"""What surrounds every page: the header, the messages, and the stores that scripts write to."""

import json
from html import escape

import dash
from dash import dcc, html
from dash.development.base_component import Component

from glucopi._version import __version__
from glucopi.readers import MAX_BYTES, TOO_LARGE
from glucopi.trace import UNITS
from glucopi.web.components.controls import action_button, attributes, group
from glucopi.web.faults import StoreUnavailableError
from glucopi.web.settings import Settings
from glucopi.web.state.status import TOPICS

DISCLAIMER = "This is a research method and not a diagnosis."
RENDERER = "var renderer = new DashRenderer(glucopi.hooks);"

_POLL_MS = 5000
_TEXTS = {
    "size": TOO_LARGE,
    "proxyLimit": "The proxy in front of glucopi refused this as too large. Export a shorter "
    "period, or ask whoever runs glucopi to allow 50 MB.",
    "unreadable": "The browser cannot read that. If it is a folder, choose the files inside it.",
    "oneFile": "Open one file here. To place many at once, use the Cohort page.",
    "forAll": "Give this answer for all files that raise the same question",
    "cancelled": "Cancelled. The files that were placed so far stay.",
    "unconfirmed": "The server did not confirm that. Once it answers, check and try again.",
    "expired": "This tab's data is no longer on the server: it was idle for too long, or glucopi "
    "was restarted or updated. Open the export or a saved analysis again to go on.",
}

# The scripts own the elements that are outside Dash's tree. base.css decides if a browser is too
# old, since such a browser may not even parse the scripts.
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>
<link rel="icon" type="image/svg+xml" href="{%prefix%}assets/icon.svg">{%css%}</head>
<body data-settings="{%settings%}">
<noscript>glucopi needs JavaScript. Switch it on for this page and reload.</noscript>
<p id="too-old">glucopi needs a newer browser: Chrome or Edge 109, Firefox 128, Safari 17.4, or
later. If yours is one of those, part of this page did not arrive: reload it.</p>
<aside id="messages" aria-label="Messages">
<p id="connection" class="message error" role="alert"></p>
<p id="stale" class="message error" role="alert"></p>
<p id="missing" class="message error" role="alert"></p>
<div id="busy" role="status"></div>
<div id="notice" role="alert"></div>
</aside>
<template id="unreachable">The glucopi server is not answering. This page keeps trying; \
check that it is still running.</template>
<template id="sign-in"><span>Your sign-in has expired. \
<a href="{%prefix%}" target="_blank" rel="noopener">Sign in again</a> in a new tab, \
then come back to this one, where your work is kept.</span></template>
<template id="store">{%store%}</template>
<template id="out-of-date">The page is dimmed because part of it is out of date. \
It keeps trying; if this lasts, tell whoever runs glucopi.</template>
<template id="missing-script">Part of this page did not arrive. \
Reload it; your work is kept.</template>
{%app_entry%}
<input id="file-input" type="file" multiple hidden aria-label="File to open">
<dialog id="question" aria-labelledby="question-text"></dialog>
{%config%}{%scripts%}{%renderer%}
</body>
</html>"""


def index(settings: Settings) -> str:
    """Return the HTML document that the app starts in."""
    for_scripts = {
        "prefix": settings.url_prefix,
        "pollMs": min(_POLL_MS, settings.idle_seconds * 1000 / 4),
        "maxBytes": MAX_BYTES,
        "texts": _TEXTS,
    }
    return (
        _INDEX.replace("{%prefix%}", settings.url_prefix)
        .replace("{%settings%}", escape(json.dumps(for_scripts)))
        .replace("{%store%}", escape(str(StoreUnavailableError())))
    )


def shell(settings: Settings) -> Component:
    """Lay out the frame around the pages."""
    return html.Div(
        [
            html.A("Skip to the content", href="#content", className="skip"),
            _header(settings),
            html.Main(dash.page_container, id="content", tabIndex=-1),
            html.Footer(f"glucopi {__version__}. {DISCLAIMER}", className="site-footer"),
            *(dcc.Store(id=f"digest-{topic}") for topic in TOPICS),
        ]
    )


def _header(settings: Settings) -> Component:
    links = [
        dcc.Link(page["name"], href=page["relative_path"])
        for page in dash.page_registry.values()
        if page["supplied_order"] is not None
    ]
    units = [action_button(unit, "set_unit", {"unit": unit}, data_unit=unit) for unit in UNITS]
    icon = html.Img(src=f"{settings.url_prefix}assets/icon.svg", alt="")
    return html.Header(
        [
            html.Span([icon, "glucopi"], className="brand"),
            html.Nav(links, **attributes(aria_label="Pages")),
            group("Glucose unit", *units, kind="segments"),
            action_button("Clear patient", "clear_patient", kind="with-patient"),
        ],
        className="site-header",
    )
