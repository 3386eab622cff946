"""The tables of a window, as rows of plain values. The API and the app's downloads share them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from glucopi.common.errors import GlucopiError
from glucopi.finding import DayPart, ScoredPeriod, day_parts
from glucopi.metrics import Meal, find_meals


class Table(NamedTuple):
    """A table's columns, and how to make its rows."""

    columns: Sequence[str]
    make_rows: Callable[[ScoredPeriod], Iterable[Sequence[Any]]]

    def rows(self, period: ScoredPeriod) -> list[dict[str, Any]]:
        """Return a dictionary for each row."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.make_rows(period)]


TABLES = {
    "day_parts": Table(DayPart._fields, day_parts),
    "meals": Table(Meal._fields, lambda period: find_meals(period.recording)),
}


def find_table(name: str) -> Table:
    """Return one of ``TABLES``, or say which there are."""
    if name not in TABLES:
        raise GlucopiError(f"There is no such table. Choose one of {', '.join(TABLES)}.")
    return TABLES[name]
