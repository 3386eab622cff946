"""The days of a window: a calendar of small traces, and one of them large."""

from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from dash import html
from dash.development.base_component import Component

from glucopi.common.wording import count, format_percent, format_share, format_time
from glucopi.figures.days import day_pictures
from glucopi.finding import ScoredPeriod
from glucopi.metrics import DayFigures, by_severity
from glucopi.trace import Unit, format_glucose
from glucopi.web.components.controls import Content, attributes, button, group, hint, set_button

OPEN_DAY = "open-day"
"""The store that holds the day to show, and perhaps a span of time to frame on it."""
WHAT_WAS_LOGGED = "Totals are what was logged. A pump's basal rate is not in them."

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class OpenDay(NamedTuple):
    """The day that is drawn large, and the episode or meal that it was opened for."""

    figures: DayFigures
    span: tuple[datetime, datetime] | None


def find_open_day(period: ScoredPeriod, asked: Any) -> OpenDay:
    """Read the store. Unless it names one of these days, open the one with the worst episode."""
    days = {day.date: day for day in period.by_day}
    with suppress(KeyError, TypeError, ValueError):
        day = days[date.fromisoformat(asked["day"])]
        if "span" not in asked:
            return OpenDay(day, None)
        start, end = (datetime.fromisoformat(time).replace(tzinfo=None) for time in asked["span"])
        return OpenDay(day, (start, end))
    if period.episodes:
        return OpenDay(days[by_severity(period.episodes)[0].start.date()], None)
    return OpenDay(max(period.by_day, key=lambda day: day.hours), None)


def show_on_its_day(start: datetime, end: datetime) -> Component:
    """Make a link that opens a day, with a span of time framed."""
    asked = {"day": str(start.date()), "span": [start.isoformat(), end.isoformat()]}
    return set_button(
        format_time(start), OPEN_DAY, asked, "link", title="Show on its day", data_reveals="day"
    )


def calendar(period: ScoredPeriod) -> list[Content]:
    """Lay the days out in weeks, each as a button that opens it."""
    days = [
        set_button(
            [
                html.Span([f"{day.date.day} {day.date:%b}", html.B(time_in_range(day))]),
                html.Img(src=picture, alt=""),
                html.Small(_short_log(day)),
            ],
            OPEN_DAY,
            {"day": str(day.date)},
            f"day-cell {_WEEKDAYS[day.date.weekday()].lower()}",
            aria_label=f"{_name(day.date)}: {describe_day(day, None)}",
            data_day=str(day.date),
            data_reveals="day",
        )
        for day, picture in zip(period.by_day, day_pictures(period), strict=True)
    ]
    weekdays = html.Div([*map(html.Span, _WEEKDAYS)], className="weekdays hint")
    key = "Each day has its time in range, and all have one scale."
    if len(period.recording.meals) or len(period.recording.insulin):
        key += f" Under it are carbohydrate (g) and insulin (U). {WHAT_WAS_LOGGED}"
    return [weekdays, group("The days", *days, kind="calendar"), hint(key)]


def day_heading(period: ScoredPeriod, day: DayFigures, unit: Unit) -> Component:
    """Name the open day and its figures, between buttons to the day before and the next."""

    def step(sign: str, name: str, days: int) -> Component:
        is_inside = period.window.first <= day.date + timedelta(days) <= period.window.last
        return button(sign, disabled=not is_inside, aria_label=name, data_step=days)

    steps = group(
        "Move through the days",
        step("‹", "Day before", -1),
        step("›", "Next day", 1),
        kind="segments",
    )
    return html.Div(
        [steps, html.H3(_name(day.date)), html.P(describe_day(day, unit), role="status")],
        className="row",
        **attributes(data_open_day=str(day.date)),
    )


def describe_day(day: DayFigures, unit: Unit | None) -> str:
    """Give a day's figures in words; its mean too if a unit is given."""
    if day.mean_mmol_l is None:
        said = ["no readings"]
    else:
        shares = {
            "in range": day.in_target_percent,
            "below": day.below_target_percent,
            "very low": day.very_low_percent,
            "above": day.above_target_percent,
        }
        said = [f"{format_percent(share)} {name}" for name, share in shares.items() if share]
        if unit:
            said.append(f"mean {format_glucose(day.mean_mmol_l, unit)}")
        if day.hours < 24:
            said.append(f"readings in {day.hours} of 24 hours")
    names = ("g carbohydrate", "U rapid insulin", "U long insulin", "U insulin of no stated kind")
    logged = _amounts(day, names)
    if day.doses_without_units:
        logged.append(f"{count(day.doses_without_units, 'dose')} with no amount")
    return ", ".join(said) + (f". Logged: {', '.join(logged)}." if logged else ".")


def _name(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


def time_in_range(day: DayFigures) -> str:
    """Write a day's time in range; nothing if it has no readings."""
    return "" if day.in_target_percent is None else format_share(day.in_target_percent)


def _short_log(day: DayFigures) -> str:
    logged = _amounts(day, ("g", "U rapid", "U long", "U"))
    if day.doses_without_units:
        logged.append("?\N{NO-BREAK SPACE}U")
    return " · ".join(logged)


def _amounts(day: DayFigures, names: tuple[str, str, str, str]) -> list[str]:
    """Write the logged carbohydrate and rapid, long and other insulin, under these names."""
    amounts = (day.carbohydrate_grams, day.rapid_units, day.long_units, day.other_units)
    pairs = zip(amounts, names, strict=True)
    return [f"{round(amount, 1):g} {name}" for amount, name in pairs if amount]
