"""The live fit. The server sends the descent's real iterates, and assets/player.js plays them."""

from dash import dcc, html
from dash.development.base_component import Component

from glucopi.control import descent_path
from glucopi.figures import style
from glucopi.figures.fit import descent_figure, descent_frames
from glucopi.figures.indicator_map import route
from glucopi.finding import why_no_fit
from glucopi.web.components.controls import attributes, button, facts, group
from glucopi.web.overlays import patient_map
from glucopi.web.state.status import digests
from glucopi.web.state.workspace import Workspace

_READOUTS = (
    ("p", "P", "The immediate response, σ·A₁ / max(u)"),
    ("i", "I", "The delayed response, σ·A₂ / max(u)"),
    ("mismatch", "Mismatch", "E: the squared error as a share of the peak"),
    ("a1", "A₁", "Proportional gain: the response to the present level"),
    ("a2", "A₂", "Integral gain: the response to the recent past"),
)
_UNFINISHED = {
    "mode": "markers+text",
    "marker": {"symbol": "diamond-open-dot", "size": 9, "color": style.MUTED},
    "texttemplate": "<i>still fitting</i>",
    "textposition": "middle right",
    "textfont": {"size": 11, "color": style.INK, "shadow": "0 0 3px white, 0 0 3px white"},
    "hovertemplate": "Not the result: the fit is still on its way<extra></extra>",
}
"""How the chosen peaks' point looks until the descent ends, since it starts among the healthy."""


def player_controls() -> list[Component]:
    """Lay out the parameters and the controls under the fit."""
    slider = dcc.Input(id="scrub", type="range", min=0, max=1000, step=10, value=1000)
    readouts = [
        (html.Abbr(name, title=meaning), html.Span(**attributes(data_readout=key)))
        for key, name, meaning in _READOUTS
    ]
    return [
        facts(readouts, "facts readouts"),
        group(
            "Playback of the fit",
            button("Replay", data_player="replay"),
            html.Label(
                [html.Span("Step of the fit", className="visually-hidden"), slider],
                className="grow",
            ),
            html.Span(className="hint", **attributes(data_readout="step")),
            button("Skip to end", data_player="skip"),
            kind="row playback",
        ),
    ]


def playback(workspace: Workspace) -> style.Part:
    """Return the two charts at the end of the fit, and the frames that lead there."""
    patient, unit = workspace.require_patient(), workspace.unit
    frames, figure = [], style.blank(why_no_fit(patient.period, patient.peaks))
    if patient.fit:
        target = patient.target(patient.peaks)
        path = descent_path(target, patient.fit)
        frames = descent_frames(target, path, unit)
        figure = descent_figure(target, path, unit, simulated=patient.recording.simulated)
    the_map = patient_map(workspace, route([frame["point"] for frame in frames], uid="trail"))
    # The inlay names the person under the pointer, and on this small map would cover a label.
    for trace in the_map["data"]:
        if "customdata" in trace:
            trace.update(hovertemplate="", hoverinfo="none")
    charts = {"fit": figure, "map": the_map, "unfinished": _UNFINISHED}
    return {"digest": digests(workspace)["peaks"], "frames": frames, **charts}
