"""Tables, plain or sortable. A sortable one has pages, and keeps its order in a store."""

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple, TypeVar

from dash import html
from dash.development.base_component import Component

from glucopi.common.wording import format_duration, format_number
from glucopi.metrics import is_serious, name_flags
from glucopi.trace import DECIMALS, Unit, from_mmol_l
from glucopi.web.components.controls import Content, attributes, group, set_button

_ROWS_A_PAGE = 12
_Record = TypeVar("_Record")


class ShownColumn(NamedTuple):
    """A column of a table whose rows are records.

    Attributes:
        show: Makes a record's cell.
        key: The attribute to sort by, such as ``start`` or ``metrics.flags``; empty for none.
        largest_first: Whether the first click on the heading sorts downward.
    """

    title: str
    show: Callable[[Any], Content]
    key: str = ""
    is_number: bool = False
    largest_first: bool = False


class _Order(NamedTuple):
    """How a table is sorted, and the place of the first row on show."""

    key: str
    descending: bool
    first: int


def text_column(title: str, key: str) -> ShownColumn:
    """Show an attribute as it is."""
    return ShownColumn(title, attrgetter(key), key)


def figure_column(title: str, key: str, write: Callable[[Any], str]) -> ShownColumn:
    """Show a figure as a function writes it, or a dash where there is none."""

    def show(record: object) -> str:
        figure = attrgetter(key)(record)
        return "–" if figure is None else write(figure)

    return ShownColumn(title, show, key, is_number=True)


def number_column(title: str, key: str, spec: str = ".2f", scale: float = 1) -> ShownColumn:
    """Show a number."""
    return figure_column(title, key, lambda value: format_number(value * scale, spec))


def duration_column(title: str, key: str) -> ShownColumn:
    """Show minutes as hours and minutes."""
    return figure_column(title, key, format_duration)


def glucose_column(title: str, key: str, unit: Unit) -> ShownColumn:
    """Show a value in mmol/L in the unit on show."""
    return number_column(f"{title} ({unit})", key, f"z.{DECIMALS[unit]}f", from_mmol_l(1.0, unit))


def flags_column(key: str) -> ShownColumn:
    """Show the glucose flags."""

    def show(record: object) -> Component:
        flags = attrgetter(key)(record)
        return marked(name_flags(flags), stands_out=is_serious(flags))

    return ShownColumn("Flags", show, key)


def marked(text: str, *, stands_out: bool) -> Component:
    """Show words that may be an alert."""
    return html.Span(text, className="stands-out" if stands_out else "")


def table(name: str, columns: Sequence[ShownColumn], rows: Iterable[object]) -> Component:
    """Make a table in the rows' own order."""
    return _table(name, columns, rows, [_heading(column, column.title) for column in columns])


def text_table(name: str, titles: Sequence[str], rows: Iterable[Sequence[Content]]) -> Component:
    """Make a table whose rows are lists of cells."""
    columns = [ShownColumn(title, itemgetter(at)) for at, title in enumerate(titles)]
    return table(name, columns, rows)


def sortable_table(
    name: str, columns: Sequence[ShownColumn], rows: Sequence[object], store: str, asked: object
) -> list[Content]:
    """Make a table whose headings sort it. ``asked`` is what the store holds."""
    page_starts = range(0, len(rows), _ROWS_A_PAGE)
    order = _checked_order(asked, columns, page_starts)
    shown = _sorted(rows, order)[order.first : order.first + _ROWS_A_PAGE]
    headings = [_sorting_heading(column, store, order) for column in columns]

    def turn(label: str, first: int) -> Component:
        wanted = order._replace(first=first)._asdict()
        is_beyond = first not in page_starts
        return set_button(label, store, wanted, disabled=is_beyond, data_focus=f"{store} {label}")

    place = f"{order.first + 1} to {order.first + len(shown)} of {len(rows)}"
    pager = group(
        f"Pages of {name}",
        turn("Previous", order.first - _ROWS_A_PAGE),
        html.Span(place, className="hint"),
        turn("Next", order.first + _ROWS_A_PAGE),
    )
    return [_table(name, columns, shown, headings), pager if len(page_starts) > 1 else None]


def _checked_order(asked: object, columns: Sequence[ShownColumn], page_starts: range) -> _Order:
    """Keep of a store's value only what this table can do. The rows may have changed since."""
    wanted = asked if isinstance(asked, dict) else {}
    key, first = wanted.get("key", ""), wanted.get("first", 0)
    return _Order(
        key=key if key in [column.key for column in columns] else "",
        descending=bool(wanted.get("descending")),
        first=int(first) if first in page_starts else 0,
    )


def _sorted(rows: Sequence[_Record], order: _Order) -> Sequence[_Record]:
    """Sort some rows. Those without a value go last, in either direction."""
    if not order.key:
        return rows
    value_of = attrgetter(order.key)
    known = [row for row in rows if value_of(row) is not None]
    unknown = [row for row in rows if value_of(row) is None]
    known.sort(key=lambda row: _comparable(value_of(row)), reverse=order.descending)
    return known + unknown


def _sorting_heading(column: ShownColumn, store: str, order: _Order) -> Component:
    if not column.key:
        return _heading(column, column.title)
    is_sorted = column.key == order.key
    turns_down = not order.descending if is_sorted else column.largest_first
    wanted = {"key": column.key, "descending": turns_down}
    control = set_button(
        column.title, store, wanted, "quiet sort", data_focus=f"{store} {column.key}"
    )
    direction = "descending" if order.descending else "ascending"
    return _heading(column, control, aria_sort=direction if is_sorted else None)


def _comparable(value: Any) -> Any:
    return value.casefold() if isinstance(value, str) else value


def _heading(column: ShownColumn, content: Content, **named: object) -> Component:
    return html.Th(content, scope="col", className=_alignment(column), **attributes(**named))


def _table(
    name: str, columns: Sequence[ShownColumn], rows: Iterable[object], headings: list[Component]
) -> Component:
    body = [
        html.Tr([html.Td(c.show(row), className=_alignment(c)) for c in columns]) for row in rows
    ]
    content = html.Table([html.Thead(html.Tr(headings)), html.Tbody(body)], className="table")
    # It scrolls sideways on a narrow screen, so the keyboard must be able to reach it.
    return html.Div(
        content, className="scroller", role="group", tabIndex=0, **attributes(aria_label=name)
    )


def _alignment(column: ShownColumn) -> str:
    return "number" if column.is_number else ""
