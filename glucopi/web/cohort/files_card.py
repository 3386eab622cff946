"""The Cohort page's list of the user's files, and their points on the map."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from dash import html
from dash.development.base_component import Component

from glucopi.cohort.compare import DELAY, MEAN, STRENGTH, figures_of
from glucopi.cohort.intake import Entry
from glucopi.cohort.present.figures import group_marker
from glucopi.common.wording import capital
from glucopi.figures.indicator_map import points
from glucopi.figures.style import Part
from glucopi.finding import Line, delay_line, model_lines
from glucopi.metrics import Flag
from glucopi.reference import MOST_GROUPS, Reference
from glucopi.trace import Unit, Window
from glucopi.web.cohort.study import Cohort
from glucopi.web.components import controls as ui
from glucopi.web.components import tables
from glucopi.web.components.controls import Content
from glucopi.web.state.workspace import Placed, Workspace

_MOST_FAILED = 50


class _FileRow(NamedTuple):
    """A row of the table.

    Attributes:
        id: Of the entry. A file that is cut into visits has several, and one ``file_id``.
        strength_percent: To sort by, like ``delay_score``; None where the line shows no value.
    """

    id: str
    file_id: str
    file: str
    subject: str
    visit: str
    group: str
    window: Window
    flags: tuple[Flag, ...]
    mean_mmol_l: float
    strength: Line
    delay: Line
    strength_percent: float | None
    delay_score: float | None
    notes: str


class _Dot(NamedTuple):
    """A subject on the map. A click on it opens the entry."""

    point: tuple[float, float]
    name: str
    entry_id: str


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
    columns = _columns(rows, workspace.unit)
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
    groups = cohort.groups[:MOST_GROUPS]
    entries = _one_for_each_subject(cohort)
    id_of = {(entry.places, entry.cut): own_id for own_id, entry in cohort.entries.items()}

    dots_by_look: dict[tuple[int, bool], list[_Dot]] = defaultdict(list)
    for entry in entries:
        measured = entry.outcome.measured if entry.outcome else None
        if measured and measured.score:
            group = entry.subject.group
            rank = groups.index(group) if group in groups else len(groups)
            dot = _Dot(measured.score.point, entry.name, id_of[entry.places, entry.cut])
            dots_by_look[rank, measured.simulated].append(dot)

    names = [*groups, "other files" if groups else "files"]
    traces = []
    for (rank, simulated), dots in sorted(dots_by_look.items()):
        size = f"{len(dots)} simulated" if simulated else len(dots)
        # The first look is the control group's, which a study without groups does not have.
        marker = group_marker(rank if groups else 1, simulated=simulated, people=len(entries))
        trace = points(
            [dot.point for dot in dots],
            f"Your {names[rank][:20]} ({size})",
            marker,
            [dot.name for dot in dots],
            customdata=[f"file {dot.entry_id}" for dot in dots],
            legendrank=1,
        )
        traces.append(trace)
    return traces


def _one_for_each_subject(cohort: Cohort) -> list[Entry[Placed]]:
    design = cohort.design
    numbers = [member.entry for member in design.members]
    numbers += [row.entry for row in design.having("no group", "unlisted")]
    return [cohort.chosen.entries[number] for number in numbers]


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


def _row(cohort: Cohort, own_id: str, placed: Placed, reference: Reference) -> _FileRow:
    entry, measured = cohort.entries[own_id], placed.measured
    subject, figures = entry.subject, figures_of(measured, reference)
    strength, delay = model_lines(
        measured.strength(reference), measured.delay(reference), measured.wearer
    )
    if placed.earlier_verdict:
        earlier = f"{capital(placed.earlier_verdict)} (earlier method)"
        delay = delay_line(None)._replace(words=earlier)
    # The name of a table's recording has its subject already.
    is_named_by_file = entry.name.startswith(f"{subject.file}: ")
    return _FileRow(
        id=own_id,
        file_id=cohort.file_of(entry).id,
        file=f"{entry.name} (simulated)" if measured.simulated else entry.name,
        subject=subject.name if entry.has_id and not is_named_by_file else "",
        visit=subject.visit,
        group=subject.group,
        window=measured.window,
        flags=measured.flags,
        mean_mmol_l=figures[MEAN.key],
        strength=strength,
        delay=delay,
        strength_percent=figures[STRENGTH.key] if strength.value else None,
        delay_score=figures[DELAY.key] if delay.value else None,
        notes=" ".join(placed.notes),
    )


def _columns(rows: Sequence[_FileRow], unit: Unit) -> list[tables.ShownColumn]:
    labels = []
    if any(row.subject for row in rows):
        labels.append(tables.text_column("Subject", "subject"))
    if any(row.visit for row in rows):
        labels.append(tables.text_column("Visit", "visit"))
    return [
        tables.ShownColumn("File", _open_button, "file"),
        *labels,
        tables.ShownColumn("Group", _group_field, "group"),
        tables.ShownColumn("Days", lambda row: str(row.window), "window.first"),
        tables.flags_column("flags"),
        tables.glucose_column("Mean", "mean_mmol_l", unit),
        tables.ShownColumn("Control strength", lambda row: _line(row.strength), "strength_percent"),
        tables.ShownColumn("Recovery delay", lambda row: _line(row.delay), "delay_score"),
        tables.ShownColumn("Notes", _notes),
        tables.ShownColumn("Remove", lambda row: _remove_button(row.file_id, row.file)),
    ]


def _open_button(row: _FileRow) -> Component:
    return ui.button(row.file, "link", data_open=row.id)


def _group_field(row: _FileRow) -> Component:
    label = f"Group of {row.file}"
    field = ui.action_field("set_group", label, "group", row.group, longest=60, file=row.id)
    return html.Div(field, className="group")


def _line(line: Line) -> Content:
    words = tables.marked(line.words, stands_out=line.standing == "outside")
    return [line.figures, html.Br(), words] if line.value else words


def _notes(row: _FileRow) -> Content:
    if not row.notes:
        return ""
    return html.Details([html.Summary("Notes"), row.notes], className="remarks")
