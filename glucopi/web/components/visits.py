"""Two visits side by side, for Follow-up and the report, and the list of all visits."""

from dash import html
from dash.development.base_component import Component

from glucopi.finding import (
    INTERVALS_LEAVE_OUT,
    ComparedFigure,
    Finding,
    Line,
    delay_line,
    describe_progress,
    strength_line,
)
from glucopi.summary import Summary
from glucopi.trace import Unit
from glucopi.web.components import tables
from glucopi.web.components.controls import Content, action_button, file_name, hint, set_button
from glucopi.web.open_visits import OpenVisits


def progress(earlier: Finding, later: Finding, unit: Unit, number: int = 0) -> list[Component]:
    """Say what changed, over all figures of the two visits. ``number`` is the later visit's."""
    headline, mark, tested, plain = describe_progress(earlier, later, unit)
    names = [str(earlier.period.window), str(later.period.window)]
    if number:
        names = [f"{number - 1}: {names[0]}", f"{number}: {names[1]}"]
    tested_rows, plain_rows = map(_side_by_side, tested), map(_side_by_side, plain)
    both = [
        tables.text_table(
            "Tested changes", ["Visit", *names, "Change (90% interval)"], tested_rows
        ),
        tables.text_table("Plain figures", ["Visit", *names, "Difference"], plain_rows),
    ]
    return [
        html.P(headline, className=f"flag {mark or 'plain'}"),
        html.Div(both, className="two-visits"),
        hint(INTERVALS_LEAVE_OUT),
    ]


def _side_by_side(figure: ComparedFigure) -> list[Content]:
    after = tables.marked(figure.after, stands_out=figure.misses_goal)
    change = tables.marked(figure.change, stands_out=figure.is_worse)
    return [figure.name, figure.before, after, change]


def visits_table(open_visits: OpenVisits, compared_at: int, store: str) -> Component:
    """List every visit. A button puts the choice of the one to compare into a store."""
    unit, visits = open_visits.workspace.unit, open_visits.follow_up.visits

    def visit_of(row: Summary) -> Finding:
        return visits[int(row["visit"]) - 1]

    def days_and_file(row: Summary) -> list[Content]:
        visit = open_visits.listed[row["visit"] - 1]
        is_open = visit.file == open_visits.workspace.require_patient().id
        name = file_name(visit.file, "visit-file hint", "The open recording" if is_open else "")
        return [f"{row['visit']}: {visit.window}", name]

    def strength(row: Summary) -> Content:
        return _with_trend(strength_line(visit_of(row).strength), row.get("strength_change"))

    def delay(row: Summary) -> Content:
        return _with_trend(delay_line(visit_of(row).delay), row.get("change"))

    def actions(row: Summary) -> list[Content]:
        number, days = row["visit"], str(visit_of(row).period.window)
        name = f"Compare visit {number} with the one before"
        is_shown = number - 1 == compared_at
        compare = set_button(
            "Compare",
            store,
            open_visits.choice_of(number - 1),
            "period",
            aria_label=name,
            aria_pressed=is_shown,
            data_reveals="latest-change",
        )
        remove = action_button(
            "Remove", "remove_visit", {"days": days}, "quiet", aria_label=f"Remove visit {number}"
        )
        return [
            number > 1 and compare,
            " Open now" if number - 1 == open_visits.open_at else remove,
        ]

    columns = [
        tables.ShownColumn("Visit and file", days_and_file),
        tables.FLAGS_COLUMN,
        tables.glucose_column("Mean", "mean_mmol_l", unit),
        tables.number_column("Below (%)", "below_target_percent", ".1f"),
        tables.number_column("In range (%)", "in_target_percent", ".1f"),
        tables.number_column("Above (%)", "above_target_percent", ".1f"),
        tables.ShownColumn("Control strength, and since the visit before", strength),
        tables.ShownColumn("Recovery delay, and since the visit before", delay),
        tables.ShownColumn("Actions", actions),
    ]
    return tables.table("Visits", columns, open_visits.follow_up.rows()[::-1])


def _with_trend(line: Line, trend: str | None) -> str:
    return line.figures + (f", {trend}" if trend else "")
