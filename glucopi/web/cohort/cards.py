"""The Cohort page's two parts about the user's files: their list, and their groups compared."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from glucopi.cohort import Comparison, Subject, report
from glucopi.cohort.report import Section
from glucopi.common.errors import GlucopiError
from glucopi.common.wording import capital
from glucopi.finding import Line, delay_line, strength_line
from glucopi.reference import Reference
from glucopi.summary import Summary
from glucopi.trace import Unit
from glucopi.web.cohort import figures
from glucopi.web.cohort.state import Cohort
from glucopi.web.components import controls as ui
from glucopi.web.components import tables
from glucopi.web.components.controls import Content
from glucopi.web.figures.style import Figure
from glucopi.web.state.workspace import CohortFile, Workspace

_MOST_CHOICES = 12
_MOST_NOTES = 50


def files_card(cohort: Cohort, workspace: Workspace, order: Any) -> Component | None:
    """List the files: the placed ones, and the reason for each that failed."""
    if not workspace.cohort_revision:
        return None
    reference = workspace.tab_reference
    rows = [_row(file, subject, reference) for file, subject in cohort.listed if file.measured]
    failed = [f"{file.name}: {file.error}" for file in cohort.files if file.error]
    columns = _columns(workspace.unit, has_list=bool(cohort.labels.subjects.rows))
    return ui.card(
        f"Your files: {len(rows):,} placed" + (f", {len(failed):,} failed" if failed else ""),
        *(tables.sortable_table("your files", columns, rows, "files-order", order) if rows else ()),
        _cautions("Files that failed", failed),
        tools=[
            ui.csv_button("cohort", "your files' results"),
            ui.action_button("Remove all", "clear_cohort"),
        ],
    )


def comparison_cards(cohort: Cohort, workspace: Workspace) -> list[Content]:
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
        problems = _cautions("Cautions", cohort.problems)
        return [ui.card("Groups compared", html.P(str(need)), problems, tools=choices)]
    others = comparison.groups[1:]
    findings = [
        html.P([html.Strong(f"{capital(one.label)}. "), report.conclusion(one)]) for one in others
    ]
    strips = _chart(
        "cohort-strips",
        "the strips",
        "Each group's control strengths and delay scores",
        figures.strips_figure(comparison),
    )
    counts = [
        part
        for section in (report.verdict_section(comparison), report.flag_section(comparison))
        for part in (_table(section), ui.hint(section.text))
    ]
    return [
        ui.card(
            "Groups compared",
            *findings,
            _cautions("Cautions", report.cautions(comparison)),
            html.Div(
                [html.Div(counts, className="stack"), strips],
                className="beside-chart",
            ),
            tools=[*choices, ui.csv_button("cohort-people", "the people compared")],
        ),
        *(_group_card(comparison, rank, workspace.unit) for rank in range(1, len(others) + 1)),
        _section_card(report.repeatability_section(comparison), "repeatability"),
        _section_card(report.correlation_section(comparison), "correlations"),
        ui.card(
            "Methods",
            ui.hint(comparison.methods),
            tools=[
                ui.download_button(
                    "Text", "cohort-methods", "quiet", aria_label="Download the methods as text"
                )
            ],
        ),
    ]


def _group_card(comparison: Comparison, rank: int, unit: Unit) -> Component:
    group = comparison.groups[rank]
    section = report.group_section(comparison, group, unit)
    roc = figures.roc_figure(comparison, group)
    words = [
        _table(section),
        ui.hint(f"{report.basis(group, comparison.control)} {report.AUC_MEANS}"),
    ]
    chart = _chart(f"cohort-roc-{rank}", f"the ROC curves of {group.name}", "ROC curves", roc)
    return ui.card(
        section.title,
        html.Div([html.Div(words, className="stack"), chart], className="beside-chart"),
        tools=[ui.csv_button("cohort-groups", "all groups' figures")],
    )


def _section_card(section: Section | None, table: str) -> Component | None:
    if section is None:
        return None
    tools = [ui.csv_button(f"cohort-{table}", f"the {table}")]
    return ui.card(section.title, _table(section), ui.hint(section.text), tools=tools)


def _table(section: Section) -> Component:
    return tables.text_table(section.title, section.columns, section.rows)


def _chart(graph_id: str, what: str, description: str, figure: Figure) -> Component:
    parts = [ui.graph(graph_id, description, figure), ui.image_button(graph_id, what, "SVG")]
    return html.Div(parts, className="with-download")


def _choice(label: str, action: str, name: str, chosen: str, values: list[str]) -> Content:
    if not values:
        return None
    buttons = [
        ui.action_button(value[:24] or "All", action, {name: value}, aria_pressed=value == chosen)
        for value in values[:_MOST_CHOICES]
    ]
    segments = ui.group(label, *buttons, kind="segments")
    return html.Div([html.Span(label, className="hint"), segments], className="row")


def _cautions(name: str, texts: Sequence[str]) -> Component | None:
    if not texts:
        return None
    more = [f"And {len(texts) - _MOST_NOTES:,} more, which the download lists."]
    notes = ui.notes([*texts[:_MOST_NOTES], *more * (len(texts) > _MOST_NOTES)], "cautions")
    # It may scroll, so the keyboard must be able to reach it.
    named = ui.attributes(aria_label=name)
    return html.Div(notes, className="limited", role="group", tabIndex=0, **named)


def _row(file: CohortFile, subject: Subject, reference: Reference) -> Summary:
    measured = file.measured
    assert measured
    values = measured.values(reference)
    lines = {
        "strength_percent": strength_line(measured.strength(reference)),
        "delay_score": delay_line(measured.delay(reference)),
    }
    if file.earlier_verdict:
        earlier = f"{capital(file.earlier_verdict)} (earlier method)"
        lines["delay_score"] = delay_line(None)._replace(words=earlier)
    return {
        # A value that is not shown sorts last.
        **values | {key: None for key, line in lines.items() if not line.value},
        "lines": lines,
        "flags": " ".join(measured.flags),
        "id": file.id,
        "file": file.name + " (simulated)" * measured.simulated,
        "subject": subject.id,
        "group": subject.group,
        "first": measured.window.first,
        "days": str(measured.window),
        "notes": " ".join(file.notes),
    }


def _columns(unit: Unit, *, has_list: bool) -> list[tables.Column]:
    def group(row: Summary) -> Component:
        field = ui.field(f"Group of {row['file']}", "group", value=row["group"], maxLength=60)
        return html.Div(
            ui.action_field("set_group", field, file=row["id"]), className="group", key=row["id"]
        )

    def line(title: str, key: str) -> tables.Column:
        def show(row: Summary) -> Content:
            own: Line = row["lines"][key]
            words = tables.marked(own.words, stands_out=own.standing == "outside")
            return [own.figures, html.Br(), words] if own.value else words

        return tables.Column(title, show, key)

    def remarks(row: Summary) -> Content:
        return row["notes"] and html.Details(
            [html.Summary("Notes"), row["notes"]], className="remarks"
        )

    return [
        tables.Column(
            "File", lambda row: ui.button(row["file"], "link", data_open=row["id"]), "file"
        ),
        *[tables.text_column("Subject", "subject")] * has_list,
        tables.Column("Group", group, "group"),
        tables.Column("Days", lambda row: row["days"], "first"),
        tables.FLAGS_COLUMN,
        line("Control strength (90% interval)", "strength_percent"),
        line("Recovery delay (90% interval)", "delay_score"),
        tables.glucose_column("Mean", "mean_mmol_l", unit),
        tables.glucose_column("SD", "sd_mmol_l", unit),
        tables.number_column("Tight range (%)", "tight_range_percent", ".0f"),
        tables.Column("Notes", remarks),
    ]
