"""The Cohort page's answer: the design, one group against the control, and the rest folded away."""

from dash import html
from dash.development.base_component import Component

from glucopi.cohort.compare import Group, Results
from glucopi.cohort.intake import design_notes
from glucopi.cohort.present import (
    Section,
    change_report,
    describe_methods,
    figures,
    groups_report,
    report,
)
from glucopi.common.errors import GlucopiError
from glucopi.common.wording import capital
from glucopi.figures.style import Figure
from glucopi.trace import Unit
from glucopi.web.cohort.design_card import design_card, segments
from glucopi.web.cohort.study import Cohort
from glucopi.web.components import controls as ui
from glucopi.web.components import tables
from glucopi.web.components.controls import Content
from glucopi.web.state.workspace import Workspace

SHOWN_GROUP, SHOWN_VISIT = "shown-group", "shown-visit"
"""The stores that hold the names of the group and the visit on show."""

_HOW_TO_GROUP = (
    "To compare groups, type each file's group in the table below, or drop a list with the "
    "columns file, subject and group."
)


def comparison_cards(
    cohort: Cohort, workspace: Workspace, group_asked: object, visit_asked: object
) -> list[Content]:
    """Show the design, and compare the groups or say what that needs."""
    if not workspace.cohort_revision:
        return []
    try:
        results = cohort.compare(workspace.tab_reference)
    except GlucopiError as need:
        return _not_yet(cohort, str(need))
    unit = workspace.unit
    group = next((one for one in results.compared if one.name == group_asked), results.compared[0])
    visits = results.visits_of(group)
    tools = [_switch("Show", SHOWN_GROUP, [one.name for one in results.compared], group.name)]
    if visits:
        visit = next((one for one in visits if one == visit_asked), visits[-1])
        title, answer = "Change from the baseline", _change(results, group, visit, unit)
        tools.append(_switch("Visit", SHOWN_VISIT, visits, visit))
    else:
        title, answer = "Groups compared", _at_one_time(results, group, unit, cohort)
    return [
        design_card(cohort, report.cautions(results), is_compared=True),
        ui.card(title, *answer, tools=tools),
        html.Section(_further(results, group, unit), className="card folds"),
    ]


def _not_yet(cohort: Cohort, need: str) -> list[Content]:
    if not cohort.enrolment.pending:
        design = design_card(cohort, design_notes(cohort.design), is_compared=False)
        return [design, ui.card("Groups compared", html.P(need, className="answer"))]
    # controls.js presses this button, until nothing is left to measure.
    go_on = ui.action_button("Go on", "measure_pending", data_unprompted=need)
    return [ui.card("The design", html.Div([html.P(need, role="status"), go_on], className="row"))]


def _switch(label: str, store: str, names: list[str], shown: str) -> Component | None:
    buttons = [ui.set_button(name[:24], store, name, aria_pressed=name == shown) for name in names]
    return segments(label, buttons) if len(buttons) > 1 else None


def _change(results: Results, group: Group, visit: str, unit: Unit) -> list[Content]:
    conclusion = change_report.change_conclusion(results, group, visit, unit)
    section = change_report.change_section(results, group, visit, unit)
    lines = figures.change_figure(results, group, unit)
    return [
        _lead(group, conclusion),
        _beside(
            _table(section, "change", change_report.CHANGE_MEANS),
            _chart("cohort-change", "the visits", "Each person's line from visit to visit", lines),
        ),
    ]


def _at_one_time(results: Results, group: Group, unit: Unit, cohort: Cohort) -> list[Content]:
    if group is not results.control:
        conclusion = groups_report.conclusion(group)
        return [_lead(group, conclusion), _against_control(results, group, unit)]
    advice = None if cohort.groups else html.P(_HOW_TO_GROUP, className="answer")
    return [advice, _verdicts(results)]


def _lead(group: Group, conclusion: str) -> Component:
    return html.P([html.Strong(f"{capital(group.label)}. "), conclusion], className="answer")


def _further(results: Results, group: Group, unit: Unit) -> list[Content]:
    """Fold away whatever the answer has not shown."""
    is_alone, has_visits = group is results.control, bool(results.visits_of(group))
    folds: dict[str, Content] = {}
    if has_visits and not is_alone:
        folds["The groups at the baseline"] = _against_control(results, group, unit)
    if has_visits or not is_alone:
        folds["Verdicts and flags"] = _verdicts(results)
    optional = {
        "repeatability": groups_report.repeatability_section(results),
        "correlations": groups_report.correlation_section(results),
    }
    for name, section in optional.items():
        if section:
            folds[section.title] = _table(section, name, section.text)
    as_text = ui.download_button(
        "Text", "cohort-methods", "quiet", aria_label="Download the methods as text"
    )
    folds["Methods"] = ui.hint([describe_methods(results), as_text])
    return [html.Details([html.Summary(title), content]) for title, content in folds.items()]


def _against_control(results: Results, group: Group, unit: Unit) -> Component:
    words = f"{groups_report.basis(group, results.control)} {groups_report.AUC_MEANS}"
    table = _table(groups_report.group_section(results, group, unit), "groups", words)
    roc = figures.roc_figure(results, group)
    return _beside(
        table, _chart("cohort-roc", f"the ROC curves of {group.name}", "ROC curves", roc)
    )


def _verdicts(results: Results) -> Component:
    verdicts, flags = groups_report.verdict_section(results), groups_report.flag_section(results)
    counts = [_table(verdicts, "people", verdicts.text), _table(flags, "", flags.text)]
    strips = figures.strips_figure(results)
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
