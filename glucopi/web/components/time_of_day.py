"""When in the day the trouble is: the parts of the day, and the logged meals."""

from datetime import timedelta
from typing import Any

from dash import html

from glucopi.common.wording import format_share
from glucopi.finding import DayPart, Finding, ScoredPeriod, day_parts, describe_peaks
from glucopi.metrics import BACK_WITHIN_MMOL_L, RISE_MINUTES, Meal
from glucopi.trace import Unit, format_glucose
from glucopi.web.components import tables
from glucopi.web.components.controls import Content, hint
from glucopi.web.components.days import show_on_its_day


def day_parts_panel(finding: Finding, unit: Unit) -> list[Content]:
    """Set the four parts of the day side by side."""

    def name(part: DayPart) -> Content:
        return [part.part.capitalize(), html.Small(f" {part.from_hour:02}–{part.to_hour:02} h")]

    columns = [
        tables.ShownColumn("Part of day", name),
        tables.number_column("Scored peaks", "peaks", "d"),
        tables.glucose_column("Typical rise", "typical_rise_mmol_l", unit),
        tables.duration_column("Typical duration", "typical_minutes"),
        tables.number_column("Rises left out", "left_out", "d"),
        tables.glucose_column("Largest rise of all", "largest_rise_mmol_l", unit),
        tables.figure_column("Time low", "below_target_percent", format_share),
        tables.figure_column("Time high", "above_target_percent", format_share),
    ]
    return [
        tables.table("Parts of the day", columns, day_parts(finding.period)),
        hint(
            f"{describe_peaks(finding, unit)} A peak counts where its summit is. This only "
            "describes these days: the difference between a person's mornings and evenings hardly "
            "repeats from one week to the next."
        ),
    ]


def meals_panel(period: ScoredPeriod, unit: Unit, store: str, order: Any) -> list[Content]:
    """List the logged meals. A click on one shows it on its day."""
    if not period.meals:
        return []

    def show(meal: Meal) -> Content:
        until = meal.time + timedelta(minutes=meal.back_minutes or RISE_MINUTES)
        return show_on_its_day(meal.time, until)

    def largest_first(column: tables.ShownColumn) -> tables.ShownColumn:
        return column._replace(largest_first=True)

    columns = [
        tables.ShownColumn("Time", show, "time"),
        largest_first(tables.number_column("Carbohydrate (g)", "grams", "g")),
        tables.glucose_column("At the start", "start_mmol_l", unit),
        largest_first(tables.glucose_column("Highest rise in 3 h", "rise_mmol_l", unit)),
        largest_first(tables.duration_column("Back after", "back_minutes")),
        tables.text_column("Remark", "remark"),
    ]
    return [
        *tables.sortable_table("meals", columns, period.meals, store, order),
        hint(
            f"Back means within {format_glucose(BACK_WITHIN_MMOL_L, unit)} of the start. A figure "
            "is left out where another meal, a gap or clipping spoils it. Food that was "
            "not logged is not known."
        ),
    ]
