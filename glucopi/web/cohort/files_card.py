"""The Cohort page's list of the user's files, and their points on the map."""

from collections import defaultdict
from typing import Any

from dash import html
from dash.development.base_component import Component

from glucopi.cohort import Entry, Measured, figures
from glucopi.common.wording import capital
from glucopi.figures.indicator_map import points
from glucopi.figures.style import Part
from glucopi.finding import Line, delay_line, strength_line
from glucopi.reference import MOST_GROUPS, Reference
from glucopi.summary import Summary
from glucopi.trace import Unit
from glucopi.web.cohort.state import Cohort
from glucopi.web.components import controls as ui
from glucopi.web.components import tables
from glucopi.web.components.controls import Content
from glucopi.web.state.workspace import CohortFile, Workspace

_MOST_FAILED = 50


def files_card(cohort: Cohort, workspace: Workspace, order: Any) -> Component | None:
    """List the files: the placed ones, and the reason for each that failed."""
    if not workspace.cohort_revision:
        return None
    rows = [
        _row(file, file.measured, entry, workspace.tab_reference)
        for file, entry in cohort.listed
        if file.measured
    ]
    failed = [file for file in cohort.files if file.error]
    labels = [key for key in ("subject", "visit") if any(row[key] for row in rows)]
    columns = _columns(workspace.unit, labels)
    return ui.card(
        f"Your files: {len(rows):,} placed" + (f", {len(failed):,} failed" if failed else ""),
        *(tables.sortable_table("your files", columns, rows, "files-order", order) if rows else ()),
        _failures(failed),
        tools=[
            ui.button("Add files", data_choose="cohort"),
            ui.action_button("Remove all", "clear_cohort"),
            ui.csv_button("cohort", "your files' results"),
        ],
    )


def cohort_points(cohort: Cohort) -> list[Part]:
    """Draw each subject's first recording by group, the simulated ones apart."""
    groups, visits = cohort.groups[:MOST_GROUPS], [*cohort.chosen.visits, ""]
    readable = [entry for entry in cohort.chosen.entries if entry.outcome]
    in_order = sorted(readable, key=lambda entry: visits.index(entry.subject.visit))
    firsts = {entry.subject.person: entry for entry in reversed(in_order)}
    kinds = defaultdict(list)
    for entry in firsts.values():
        if entry.outcome and entry.outcome.score:
            rank = groups.index(group) if (group := entry.subject.group) in groups else len(groups)
            own = (cohort.files[entry.place], entry.outcome.score.point)
            kinds[rank, entry.outcome.simulated].append(own)
    traces = []
    for (rank, simulated), files in sorted(kinds.items()):
        name = f"Your {groups[rank][:20]}" if rank < len(groups) else "Your other files"
        traces.append(
            points(
                [point for _, point in files],
                f"{name if groups else 'Your files'} ({len(files)}{' simulated' * simulated})",
                figures.group_marker(
                    rank if groups else 1, simulated=simulated, people=len(firsts)
                ),
                [file.name for file, _ in files],
                customdata=[f"file {file.id}" for file, _ in files],
                legendrank=1,
            )
        )
    return traces


def _failures(failed: list[CohortFile]) -> Component | None:
    lines: list[Content] = [
        [f"{file.name}: {file.error} ", _remove_button(file.id, file.name)]
        for file in failed[:_MOST_FAILED]
    ]
    if more := len(failed[_MOST_FAILED:]):
        lines.append(f"And {more:,} more, which the download lists.")
    return ui.scrolling_cautions("Files that failed", lines)


def _remove_button(file: str, name: str) -> Component:
    return ui.action_button("×", "remove_file", {"file": file}, "tiny", aria_label=f"Remove {name}")


def _row(
    file: CohortFile, measured: Measured, entry: Entry[Measured], reference: Reference
) -> Summary:
    lines = {
        "strength_percent": strength_line(measured.strength(reference)),
        "delay_score": delay_line(measured.delay(reference)),
    }
    if file.earlier_verdict:
        earlier = f"{capital(file.earlier_verdict)} (earlier method)"
        lines["delay_score"] = delay_line(None)._replace(words=earlier)
    return {
        **measured.values(reference),
        # A value that is not shown sorts last.
        **{key: None for key, line in lines.items() if not line.value},
        "lines": lines,
        "flags": " ".join(measured.flags),
        "id": file.id,
        "file": file.name + " (simulated)" * measured.simulated,
        "subject": entry.subject.id if entry.has_id and not file.origin.own else "",
        "group": entry.subject.group,
        "visit": entry.subject.visit,
        "first": measured.window.first,
        "days": str(measured.window),
        "notes": " ".join(file.notes),
    }


def _columns(unit: Unit, labels: list[str]) -> list[tables.Column]:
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
        *(tables.text_column(capital(key), key) for key in labels),
        tables.Column("Group", group, "group"),
        tables.Column("Days", lambda row: row["days"], "first"),
        tables.FLAGS_COLUMN,
        tables.glucose_column("Mean", "mean_mmol_l", unit),
        line("Control strength", "strength_percent"),
        line("Recovery delay", "delay_score"),
        tables.Column("Notes", remarks),
        tables.Column("Remove", lambda row: _remove_button(row["id"], row["file"])),
    ]
