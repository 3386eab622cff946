"""The options that settle an ambiguous file."""

import re
from dataclasses import dataclass

from glucopi.common.errors import ReadError
from glucopi.trace import UNITS, Unit, find_time_zone

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Options:
    """The checked options of ``read``; None leaves the matter to the file."""

    date_order: str | None = None
    unit: Unit | None = None
    glucose_column: str | None = None
    time_column: str | None = None
    person: int | None = None
    sheet: int | None = None
    time_zone: str | None = None
    subject: str | None = None


def check_options(
    date_order: object = None,
    unit: object = None,
    glucose_column: object = None,
    time_column: object = None,
    person: object = None,
    sheet: object = None,
    time_zone: object = None,
    subject: object = None,
) -> Options:
    """Check the options as a user typed them. A blank one counts as not given."""
    return Options(
        date_order=_date_order(_text(date_order)),
        unit=_unit(_text(unit)),
        glucose_column=_text(glucose_column),
        time_column=_text(time_column),
        person=_ordinal(_text(person), "person"),
        sheet=_ordinal(_text(sheet), "sheet"),
        time_zone=_time_zone(_text(time_zone)),
        subject=_text(subject),
    )


def as_ordinal(text: str) -> int | None:
    """Return the position, counted from 1, that ``text`` spells, if it spells one."""
    return int(text) if re.fullmatch(r"[1-9][0-9]{0,8}", text) else None


def _text(value: object) -> str | None:
    return None if value is None else str(value).strip() or None


def _date_order(text: str | None) -> str | None:
    if text is not None and text.lower() not in DATE_ORDERS:
        raise ReadError("The date order is not a known one. Give dmy, mdy or ymd.")
    return text and text.lower()


def _unit(text: str | None) -> Unit | None:
    if text is None:
        return None
    for unit in UNITS:
        if text.lower() == unit.lower():
            return unit
    raise ReadError("The unit is not a known one. Give mg/dL or mmol/L.")


def _time_zone(text: str | None) -> str | None:
    return None if text is None else find_time_zone(text).key


def _ordinal(text: str | None, option: str) -> int | None:
    if text is None:
        return None
    position = as_ordinal(text)
    if position is None:
        raise ReadError(f"The {option} is chosen by position. Give 1 for the first, and so on.")
    return position
