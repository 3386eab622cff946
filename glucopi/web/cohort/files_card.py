"""The Cohort page's list of the user's files, and their points on the map."""

from collections import defaultdict
from typing import Any

from dash import html
from dash.development.base_component import Component

from glucopi.cohort.compare import figures_of
from glucopi.cohort.intake import Entry
from glucopi.cohort.present import figures
from glucopi.common.wording import capital
from glucopi.figures.indicator_map import points
from glucopi.figures.style import Part
from glucopi.finding import Line, delay_line, model_lines
from glucopi.reference import MOST_GROUPS, Reference
from glucopi.summary import Summary
from glucopi.trace import Unit
from glucopi.web.cohort.study import Cohort
from glucopi.web.components import controls as ui
from glucopi.web.components import tables
from glucopi.web.components.controls import Content
from glucopi.web.state.workspace import Placed, Workspace

_MOST_FAILED = 50


def files_card(cohort: Cohort, workspace: Workspace, order: Any) -> Component | None:
    """List the files: the placed ones, and the reason for each that failed."""
    if not workspace.cohort_revision:
        return None
    rows = [
        _row(cohort, own_id, entry.outcome, workspace.tab_reference)
        for own_id, entry in cohort.entries.items()
        if entry.outcome
    ]
    failed = [entry for entry in cohort.entries.values() if entry.error]
    labels = [key for key in ("subject", "visit") if any(row[key] for row in rows)]
    columns = _columns(workspace.unit, labels)
    return ui.card(
        f"Your files: {len(rows):,} placed" + (f", {len(failed):,} failed" if failed else ""),
        *(tables.sortable_table("your files", columns, rows, "files-order", order) if rows else ()),
        _failures(cohort, failed),
        tools=[
            ui.button("Add files", data_choose="cohort"),
            ui.action_button("Remove all", "clear_cohort"),
            ui.csv_button("cohort", "your files' results"),
        ],
    )


def cohort_points(cohort: Cohort) -> list[Part]:
    """Draw each subject by group, the simulated ones apart. Those in no group are drawn too."""
    groups, design = cohort.groups[:MOST_GROUPS], cohort.design
    numbers = [member.entry for member in design.members]
    numbers += [row.entry for row in design.having("no group", "unlisted")]
    id_of = {(entry.places, entry.cut): own_id for own_id, entry in cohort.entries.items()}
    kinds = defaultdict(list)
    for entry in (cohort.chosen.entries[number] for number in numbers):
        measured, group = entry.outcome and entry.outcome.measured, entry.subject.group
        if measured and measured.score:
            rank = groups.index(group) if group in groups else len(groups)
            own = (measured.score.point, entry.name, f"file {id_of[entry.places, entry.cut]}")
            kinds[rank, measured.simulated].append(own)
    traces = []
    for (rank, simulated), people in sorted(kinds.items()):
        places, names, links = zip(*people, strict=True)
        whose = [*groups, "other files" if groups else "files"][rank][:20]
        size = f"{len(people)} simulated" if simulated else len(people)
        marker = figures.group_marker(
            rank if groups else 1, simulated=simulated, people=len(numbers)
        )
        name = f"Your {whose} ({size})"
        traces.append(points(places, name, marker, names, customdata=list(links), legendrank=1))
    return traces


def _failures(cohort: Cohort, failed: list[Entry[Placed]]) -> Component | None:
    lines: list[Content] = [
        [f"{entry.name}: {entry.error} ", _remove_button(cohort.file_of(entry).id, entry.name)]
        for entry in failed[:_MOST_FAILED]
    ]
    if len(failed) > _MOST_FAILED:
        lines.append(f"And {len(failed) - _MOST_FAILED:,} more, which the download lists.")
    return ui.scrolling_cautions("Files that failed", lines)


def _remove_button(file: str, name: str) -> Component:
    return ui.action_button("×", "remove_file", {"file": file}, "tiny", aria_label=f"Remove {name}")


def _row(cohort: Cohort, own_id: str, placed: Placed, reference: Reference) -> Summary:
    entry, measured = cohort.entries[own_id], placed.measured
    file, subject = cohort.file_of(entry), entry.subject
    strength, delay = model_lines(
        measured.strength(reference), measured.delay(reference), measured.wearer
    )
    lines = {"strength_percent": strength, "delay_score": delay}
    if placed.earlier_verdict:
        earlier = f"{capital(placed.earlier_verdict)} (earlier method)"
        lines["delay_score"] = delay_line(None)._replace(words=earlier)
    # The name of a table's recording has its subject already.
    is_named_by_file = entry.name.startswith(f"{subject.file}: ")
    return {
        **figures_of(measured, reference),
        # A value that is not shown sorts last.
        **{key: None for key, line in lines.items() if not line.value},
        "lines": lines,
        "flags": " ".join(measured.flags),
        "id": own_id,
        "file_id": file.id,
        "file": f"{entry.name} (simulated)" if measured.simulated else entry.name,
        "subject": subject.name if entry.has_id and not is_named_by_file else "",
        "group": subject.group,
        "visit": subject.visit,
        "first": measured.window.first,
        "days": str(measured.window),
        "notes": " ".join(placed.notes),
    }


def _columns(unit: Unit, labels: list[str]) -> list[tables.ShownColumn]:
    def group(row: Summary) -> Component:
        label = f"Group of {row['file']}"
        field = ui.action_field("set_group", label, "group", row["group"], 60, file=row["id"])
        return html.Div(field, className="group")

    def line(title: str, key: str) -> tables.ShownColumn:
        def show(row: Summary) -> Content:
            own: Line = row["lines"][key]
            words = tables.marked(own.words, stands_out=own.standing == "outside")
            return [own.figures, html.Br(), words] if own.value else words

        return tables.ShownColumn(title, show, key)

    def remarks(row: Summary) -> Content:
        return row["notes"] and html.Details(
            [html.Summary("Notes"), row["notes"]], className="remarks"
        )

    return [
        tables.ShownColumn(
            "File", lambda row: ui.button(row["file"], "link", data_open=row["id"]), "file"
        ),
        *(tables.text_column(capital(key), key) for key in labels),
        tables.ShownColumn("Group", group, "group"),
        tables.ShownColumn("Days", lambda row: row["days"], "first"),
        tables.FLAGS_COLUMN,
        tables.glucose_column("Mean", "mean_mmol_l", unit),
        line("Control strength", "strength_percent"),
        line("Recovery delay", "delay_score"),
        tables.ShownColumn("Notes", remarks),
        tables.ShownColumn("Remove", lambda row: _remove_button(row["file_id"], row["file"])),
    ]
