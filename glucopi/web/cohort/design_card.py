"""The Cohort page's first card: people by group and visit, and the choices that shape that."""

from collections.abc import Mapping

from dash import html
from dash.development.base_component import Component

from glucopi.cohort.present import report
from glucopi.metrics import PATIENT_NAMES
from glucopi.web.cohort.study import Cohort
from glucopi.web.components import controls as ui
from glucopi.web.components import tables
from glucopi.web.components.controls import Content

_MOST_SEGMENTS = 4
"""With more choices, they go in a menu."""
_MOST_CHOICES = 100


def design_card(cohort: Cohort, cautions: list[str], *, is_compared: bool) -> Component:
    """Show who is counted. The downloads need the comparison."""
    section = report.design_section(cohort.design, cohort.control)
    counts = tables.text_table(section.title, section.columns, section.rows)
    downloads = [
        ui.download_button("Design CSV", "cohort-design", "quiet"),
        ui.download_button("Visits CSV", "cohort-visits", "quiet"),
        ui.download_button("Report", "cohort-report", "primary", aria_label="Download the report"),
    ]
    return ui.card(
        section.title,
        html.Div(_choices(cohort), className="row design-choices"),
        html.Div(
            [
                html.Div([counts, ui.hint(section.text)], className="stack"),
                ui.scrolling_cautions("Cautions", cautions),
            ],
            className="design",
        ),
        tools=downloads if is_compared else [],
    )


def _choices(cohort: Cohort) -> list[Content]:
    design, asked = cohort.design, cohort.labels.choices
    controls: list[Content] = []
    if len(cohort.studies) > 1:
        studies = {"": "All"} | {study: study for study in cohort.studies}
        study = next(iter(design.choices.studies), "")
        controls.append(_choice("Study", "set_study", "study", study, studies))
    if cohort.groups or cohort.labels.control:
        groups = {group: group for group in design.groups}
        controls.append(_choice("Control group", "set_control", "group", cohort.control, groups))
    if len(design.visits) > 1 or asked.baseline:
        visits = {visit: visit for visit in design.visits} or {"": "None"}
        baseline = asked.baseline or design.baseline
        controls.append(_choice("Baseline", "set_baseline", "visit", baseline, visits))

    days = {"default": "Latest 14", "all": "All"}
    kinds: dict[str, str] = {kind or "": name for kind, name in PATIENT_NAMES.items()}
    least = ui.action_field("set_min_days", "Least days", "days", f"{asked.min_days:g}", 6)
    return [
        *controls,
        _choice("Days", "set_days", "days", "all" if asked.all_days else "default", days),
        html.Div([html.Span("Least days", className="hint"), least], className="row least"),
        _choice("Patients", "set_everyone", "kind", asked.patient or "", kinds),
    ]


def _choice(label: str, action: str, name: str, chosen: str, texts: Mapping[str, str]) -> Content:
    """Make buttons that send one of some values, each under its text."""
    is_short = len(texts) <= _MOST_SEGMENTS
    buttons = [
        ui.action_button(
            text[:32],
            action,
            {name: value},
            "" if is_short else "period",
            aria_pressed=value == chosen,
        )
        for value, text in list(texts.items())[:_MOST_CHOICES]
    ]
    if is_short:
        return segments(label, buttons)
    return ui.menu(
        f"{label}: {texts.get(chosen, 'choose')}", ui.group(label, *buttons, kind="periods")
    )


def segments(label: str, buttons: list[Component]) -> Component:
    """Put buttons side by side after their label."""
    side_by_side = ui.group(label, *buttons, kind="segments")
    return html.Div([html.Span(label, className="hint"), side_by_side], className="row")
