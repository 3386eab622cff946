"""Tables, plain or sortable. A sortable one has pages, and keeps its order in a store."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from dash import html
from dash.development.base_component import Component

from glucopi.common.wording import format_duration, format_number
from glucopi.metrics import is_serious, name_flags
from glucopi.summary import Summary
from glucopi.trace import DECIMALS, Unit, from_mmol_l
from glucopi.web.components.controls import Content, attributes, group, set_button

_ROWS_A_PAGE = 12


class ShownColumn(NamedTuple):
    """A heading, how to show a row under it, and the row's key to sort by, if it can be sorted.

    The first click on the heading sorts upward, unless ``largest_first`` is set.
    """

    title: str
    show: Callable[[Summary], Content]
    key: str = ""
    is_number: bool = False
    largest_first: bool = False


def text_column(title: str, key: str) -> ShownColumn:
    """Show a value as it is."""
    return ShownColumn(title, lambda row: row.get(key), key)


def figure_column(title: str, key: str, write: Callable[[Any], str]) -> ShownColumn:
    """Show a figure as a function writes it, or a dash where there is none."""
    return ShownColumn(
        title, lambda row: "–" if row.get(key) is None else write(row[key]), key, True
    )


def number_column(title: str, key: str, spec: str = ".2f", scale: float = 1) -> ShownColumn:
    """Show a number."""
    return figure_column(title, key, lambda value: format_number(value * scale, spec))


def duration_column(title: str, key: str) -> ShownColumn:
    """Show minutes as hours and minutes."""
    return figure_column(title, key, format_duration)


def glucose_column(title: str, key: str, unit: Unit) -> ShownColumn:
    """Show a value in mmol/L in the unit on show."""
    return number_column(f"{title} ({unit})", key, f"z.{DECIMALS[unit]}f", from_mmol_l(1.0, unit))


def marked(text: str, *, stands_out: bool) -> Component:
    """Show words that may be an alert."""
    return html.Span(text, className="stands-out" if stands_out else "")


def _flags(row: Summary) -> Component:
    flags = row["flags"].split()
    return marked(name_flags(flags), stands_out=is_serious(flags))


FLAGS_COLUMN = ShownColumn("Flags", _flags, "flags")
INDICATOR_COLUMNS = (
    number_column("Immediate (P)", "p_indicator", "z.2f"),
    number_column("Delayed (I)", "i_indicator", "z.2f"),
)
MISMATCH_COLUMN = number_column("Mismatch", "mismatch", ".3f")


def table(name: str, columns: Sequence[ShownColumn], rows: Iterable[Summary]) -> Component:
    """Make a table in the rows' own order."""
    return _table(name, columns, rows, [_heading(column, column.title) for column in columns])


def text_table(name: str, titles: Sequence[str], rows: Iterable[Sequence[Content]]) -> Component:
    """Make a table of texts."""
    columns = [text_column(title, str(index)) for index, title in enumerate(titles)]
    return table(name, columns, ({str(i): text for i, text in enumerate(row)} for row in rows))


def sortable_table(
    name: str, columns: Sequence[ShownColumn], rows: Sequence[Summary], store: str, order: Any
) -> list[Content]:
    """Make a table whose headings sort it. ``order`` is what the store holds."""
    asked = order if isinstance(order, dict) else {}
    key = next((c.key for c in columns if c.key and c.key == asked.get("key")), "")
    descending = bool(asked.get("descending"))
    if key:
        known = [row for row in rows if row.get(key) is not None]
        known.sort(key=lambda row: _comparable(row[key]), reverse=descending)
        rows = [*known, *(row for row in rows if row.get(key) is None)]
    starts = range(0, len(rows), _ROWS_A_PAGE)
    first = asked["first"] if asked.get("first") in starts else 0

    def heading(column: ShownColumn) -> Component:
        if not column.key:
            return _heading(column, column.title)
        is_sorted = column.key == key
        turns_down = not descending if is_sorted else column.largest_first
        wanted = {"key": column.key, "descending": turns_down}
        control = set_button(
            column.title, store, wanted, "quiet sort", data_focus=f"{store} {column.key}"
        )
        direction = "descending" if descending else "ascending"
        return _heading(column, control, aria_sort=direction if is_sorted else None)

    def turn(label: str, to: int) -> Component:
        wanted = {"key": key, "descending": descending, "first": to}
        return set_button(
            label, store, wanted, disabled=to not in starts, data_focus=f"{store} {label}"
        )

    shown = rows[int(first) : int(first) + _ROWS_A_PAGE]
    pager = group(
        f"Pages of {name}",
        turn("Previous", first - _ROWS_A_PAGE),
        html.Span(f"{first + 1} to {first + len(shown)} of {len(rows)}", className="hint"),
        turn("Next", first + _ROWS_A_PAGE),
    )
    return [
        _table(name, columns, shown, [heading(c) for c in columns]),
        pager if len(starts) > 1 else None,
    ]


def _comparable(value: Any) -> Any:
    return value.casefold() if isinstance(value, str) else value


def _heading(column: ShownColumn, content: Content, **named: object) -> Component:
    return html.Th(content, scope="col", className=_alignment(column), **attributes(**named))


def _table(
    name: str, columns: Sequence[ShownColumn], rows: Iterable[Summary], headings: list[Component]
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
