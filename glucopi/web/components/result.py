"""The result, set out like a laboratory's panel: three lines under one sentence."""

from dash import dcc, get_relative_path, html
from dash.development.base_component import Component

from glucopi.common.arrays import DAY
from glucopi.finding import Line, Panel, ScoredPeriod
from glucopi.trace import STANDARD_DAYS, days_of_readings
from glucopi.web.components import scales
from glucopi.web.components.controls import Content, action_button, attributes, group, hint, notes
from glucopi.web.state.patient import Patient
from glucopi.web.state.workspace import Workspace

_MEANINGS = (
    "The mean of all readings, and the time below, in and above the target range",
    "How hard glucose is pulled back down: the model's total gain, A₁ + A₂, as a percentage of "
    "the typical healthy person's",
    "How late glucose is pulled back down: the delay score, I − P, which the map draws",
)


def result_panel(workspace: Workspace) -> Component:
    """Give the open patient's result, with all that changes its reading beside it."""
    analysis, patient = workspace.analysis, workspace.require_patient()
    panel, finding = analysis.panel(workspace.unit), analysis.finding
    drawn: list[Content] = [scales.time_in_range(analysis.metrics)]
    if panel.can_reanalyze:
        again = action_button("Re-analyse for strength and delay", "reanalyze", kind="primary")
        rows = [_row(panel.lines[0], drawn[0], _MEANINGS[0]), _row_of_words(panel.lines[1], again)]
    else:
        drawn += [scales.strength_scale(finding), scales.delay_scale(finding)]
        rows = list(map(_row, panel.lines, drawn, _MEANINGS))
    return html.Div(
        [
            headline(panel),
            about_lows(panel, patient.period),
            html.Table(html.Tbody(rows), className="panel"),
            _beside(panel, patient),
            html.Div([hint(panel.basis), notes(panel.cautions, "cautions")], className="basis"),
        ],
        className="result",
    )


def headline(panel: Panel) -> Component:
    """Give the sentence that says what matters most, after its mark."""
    return html.P(panel.headline, className=f"flag {panel.mark}")


def about_lows(panel: Panel, period: ScoredPeriod) -> Component | None:
    """Give the line on lows, and ask about diabetes if the result turns on it."""
    if not (panel.lows or panel.question):
        return None
    metrics = period.metrics
    is_beside_alert = metrics.misses_low_goal and panel.mark == "alert"
    stands_out = is_beside_alert or metrics.has_severe_low_with_diabetes
    lows = html.P(panel.lows, className="stands-out" if stands_out else "")
    question = group(
        "Does this patient have diabetes?",
        html.Span(panel.question),
        action_button("Yes", "set_patient", {"kind": "diabetes"}, aria_label="Yes, diabetes"),
        action_button("No", "set_patient", {"kind": "no-diabetes"}, aria_label="No diabetes"),
        kind="question",
    )
    return html.Div([lows, question if panel.question else None], className="lows")


def _row(line: Line, scale: Content, meaning: str) -> Component:
    value = html.B(line.value or "–", className="tentative" if line.standing == "too few" else "")
    return html.Tr(
        [
            html.Th(html.Abbr(line.name, title=meaning), scope="row"),
            html.Td([value, " ", html.Small(line.detail)], className="value"),
            html.Td(scale, className="drawn"),
            html.Td(line.range, className="range hint"),
            html.Td(line.words, className="words"),
        ],
        **attributes(data_standing=line.standing),
    )


def _row_of_words(line: Line, button: Component) -> Component:
    return html.Tr(
        [
            html.Th(line.name, scope="row"),
            html.Td(line.words, colSpan=3, className="words"),
            html.Td(button, className="again"),
        ],
        **attributes(data_standing=line.standing),
    )


def _beside(panel: Panel, patient: Patient) -> Component:
    next_step = panel.next_step
    if panel.wants_more_days and _has_days_beside(patient):
        next_step = "The file has more days beside these. Take them in with the dates button."
    link = dcc.Link("How it is worked out", href=get_relative_path("/method"))
    return html.Div(
        [
            html.P([html.B("Next: "), next_step]),
            html.P([panel.disclaimer, " ", link], className="hint"),
        ],
        className="beside",
    )


def _has_days_beside(patient: Patient) -> bool:
    """Whether a window a week longer at each end, up to a month or so, would hold much more."""
    window, week = patient.period.window, 7 * DAY
    around = patient.recording.between(window.start - week, window.stop + week)
    gained = days_of_readings(around.times) - patient.period.days
    return gained >= 3 and window.days < 2 * STANDARD_DAYS
