"""The Cohort page's answer: one group at a time against the control, and the rest folded away."""

from dash import html
from dash.development.base_component import Component

from glucopi.cohort import Comparison, Group, Section, figures, report
from glucopi.common.errors import GlucopiError
from glucopi.common.wording import capital
from glucopi.figures.style import Figure
from glucopi.trace import Unit
from glucopi.web.cohort.state import Cohort
from glucopi.web.components import controls as ui
from glucopi.web.components import tables
from glucopi.web.components.controls import Content
from glucopi.web.state.workspace import Workspace

SHOWN_GROUP = "shown-group"
"""The store that holds the name of the group on show."""

_MOST_CHOICES = 12
_HOW_TO_GROUP = (
    "To compare groups, type each file's group in the table below, or drop a subjects.csv with the "
    "columns file, subject and group."
)


def comparison_cards(cohort: Cohort, workspace: Workspace, asked: object) -> list[Content]:
    """Compare the groups, or say what that needs."""
    if not workspace.cohort_revision:
        return []
    choices = [
        _choice("Study", "set_study", "study", cohort.labels.study, ["", *cohort.studies])
        if len(cohort.studies) > 1
        else None,
        _choice("Control group", "set_control", "group", cohort.labels.control, cohort.groups),
    ]
    try:
        comparison = cohort.compare(workspace.tab_reference)
    except GlucopiError as need:
        problems = ui.scrolling_cautions("Cautions", cohort.chosen.problems)
        return [ui.card("Groups compared", html.P(str(need)), problems, tools=choices)]
    others = comparison.groups[1:] or comparison.groups
    group = next((one for one in others if one.name == asked), others[0])
    buttons = [
        ui.set_button(one.name[:24], SHOWN_GROUP, one.name, aria_pressed=one is group)
        for one in others
    ]
    return [
        ui.card(
            "Groups compared",
            *_answer(comparison, group, workspace.unit, has_groups=bool(cohort.groups)),
            tools=[_segments("Show", buttons) if others[1:] else None, *choices],
        ),
        html.Section(_further(comparison, group, workspace.unit), className="card folds"),
    ]


def _answer(comparison: Comparison, group: Group, unit: Unit, *, has_groups: bool) -> list[Content]:
    """Lead with the change over visits if there are any, or else with the groups' difference."""
    name = html.Strong(f"{capital(group.label)}. ")
    cautions = ui.scrolling_cautions("Cautions", report.cautions(comparison))
    if comparison.changes:
        lines = figures.change_figure(comparison, group, unit)
        table = _table(
            report.change_section(comparison, group, unit), "change", report.CHANGE_MEANS
        )
        chart = _chart(
            "cohort-change", "the visits", "Each person's line from visit to visit", lines
        )
        lead = html.P([name, report.change_conclusion(comparison, group)], className="answer")
        return [lead, cautions, _beside(table, chart)]
    if group is comparison.control:
        return [
            None if has_groups else html.P(_HOW_TO_GROUP, className="answer"),
            cautions,
            _verdicts(comparison),
        ]
    lead = html.P([name, report.conclusion(group)], className="answer")
    return [lead, cautions, _against_control(comparison, group, unit)]


def _further(comparison: Comparison, group: Group, unit: Unit) -> list[Content]:
    def fold(title: str, content: Content) -> Component:
        return html.Details([html.Summary(title), content])

    is_alone, has_visits = group is comparison.control, bool(comparison.changes)
    sections = {
        "repeatability": report.repeatability_section(comparison),
        "correlations": report.correlation_section(comparison),
    }
    text = ui.download_button(
        "Text", "cohort-methods", "quiet", aria_label="Download the methods as text"
    )
    return [
        fold("The groups at the baseline", _against_control(comparison, group, unit))
        if has_visits and not is_alone
        else None,
        fold("Verdicts and flags", _verdicts(comparison)) if has_visits or not is_alone else None,
        *(fold(one.title, _table(one, name, one.text)) for name, one in sections.items() if one),
        fold("Methods", ui.hint([comparison.methods, text])),
    ]


def _against_control(comparison: Comparison, group: Group, unit: Unit) -> Component:
    words = f"{report.basis(group, comparison.control)} {report.AUC_MEANS}"
    table = _table(report.group_section(comparison, group, unit), "groups", words)
    roc = figures.roc_figure(comparison, group)
    return _beside(
        table, _chart("cohort-roc", f"the ROC curves of {group.name}", "ROC curves", roc)
    )


def _verdicts(comparison: Comparison) -> Component:
    verdicts, flags = report.verdict_section(comparison), report.flag_section(comparison)
    counts = [_table(verdicts, "people", verdicts.text), _table(flags, "", flags.text)]
    strips = figures.strips_figure(comparison)
    chart = _chart("cohort-strips", "the strips", "Each group's strengths and delay scores", strips)
    return _beside(html.Div(counts, className="stack"), chart)


def _beside(table: Component, chart: Component) -> Component:
    return html.Div([table, chart], className="beside-chart")


def _table(section: Section, download: str, words: str) -> Component:
    button = download and ui.csv_button(f"cohort-{download}", f"the table “{download}”")
    table = tables.text_table(section.title, section.columns, section.rows)
    return html.Div([table, ui.hint([words, " ", button])], className="stack")


def _chart(graph_id: str, what: str, description: str, figure: Figure) -> Component:
    parts = [ui.graph(graph_id, description, figure), ui.image_button(graph_id, what, "SVG")]
    return html.Div(parts, className="with-download")


def _choice(label: str, action: str, name: str, chosen: str, values: list[str]) -> Content:
    buttons = [
        ui.action_button(value[:24] or "All", action, {name: value}, aria_pressed=value == chosen)
        for value in values[:_MOST_CHOICES]
    ]
    return _segments(label, buttons) if buttons else None


def _segments(label: str, buttons: list[Component]) -> Component:
    segments = ui.group(label, *buttons, kind="segments")
    return html.Div([html.Span(label, className="hint"), segments], className="row")
