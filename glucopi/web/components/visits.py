"""Two visits side by side, for Follow-up and the report, and the list of all visits."""

from dash import html
from dash.development.base_component import Component

from glucopi.finding import (
    INTERVALS_LEAVE_OUT,
    Change,
    ComparedFigure,
    Finding,
    Line,
    delay_line,
    describe_progress,
    strength_line,
)
from glucopi.follow_up import NumberedVisit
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
    workspace = open_visits.workspace

    def days_and_file(visit: NumberedVisit) -> list[Content]:
        file = open_visits.listed[visit.number - 1].file
        is_open = file == workspace.require_patient().id
        name = file_name(file, "visit-file hint", "The open recording" if is_open else "")
        return [f"{visit.number}: {visit.finding.period.window}", name]

    def actions(visit: NumberedVisit) -> list[Content]:
        number, at = visit.number, visit.number - 1
        compare = set_button(
            "Compare",
            store,
            open_visits.choice_of(at),
            "period",
            aria_label=f"Compare visit {number} with the one before",
            aria_pressed=at == compared_at,
            data_reveals="latest-change",
        )
        days = {"days": str(visit.finding.period.window)}
        remove = action_button(
            "Remove", "remove_visit", days, "quiet", aria_label=f"Remove visit {number}"
        )
        return [
            compare if visit.before else None,
            " Open now" if at == open_visits.open_at else remove,
        ]

    columns = [
        tables.ShownColumn("Visit and file", days_and_file),
        tables.flags_column("metrics.flags"),
        tables.glucose_column("Mean", "metrics.mean_mmol_l", workspace.unit),
        tables.number_column("Below (%)", "metrics.below_target_percent", ".1f"),
        tables.number_column("In range (%)", "metrics.in_target_percent", ".1f"),
        tables.number_column("Above (%)", "metrics.above_target_percent", ".1f"),
        tables.ShownColumn("Control strength, and since the visit before", _strength),
        tables.ShownColumn("Recovery delay, and since the visit before", _delay),
        tables.ShownColumn("Actions", actions),
    ]
    return tables.table("Visits", columns, reversed(open_visits.follow_up.numbered))


def _strength(visit: NumberedVisit) -> str:
    return _with_trend(strength_line(visit.finding.strength), visit.strength_change)


def _delay(visit: NumberedVisit) -> str:
    return _with_trend(delay_line(visit.finding.delay), visit.delay_change)


def _with_trend(line: Line, change: Change | None) -> str:
    return f"{line.figures}, {change.trend}" if change else line.figures
