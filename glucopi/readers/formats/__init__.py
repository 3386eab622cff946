"""Recognise a table's layout. Each module here is one vendor, and is found by being here.

A vendor has ``recognise(table)``, which returns a ``Layout`` or None. If its export comes in
several sheets or files, it also has ``export_of(table)``, which returns the same text for them all.
Only a table that no vendor knows is left to the guesses of ``plain``.
"""

import importlib
import pkgutil
import re
from dataclasses import replace
from functools import cache
from itertools import pairwise
from types import ModuleType

from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import Table, stack
from glucopi.readers.choices import chosen_column
from glucopi.readers.formats.plain import guess_layout
from glucopi.readers.formats.plain.time_columns import find_time_columns
from glucopi.readers.layout import Layout
from glucopi.readers.messages import HOW_TO_EXPORT
from glucopi.readers.options import Options

_CUT_HEADING = re.compile(r"record\|type|serial\|number|historic\|glucose|event\|subtype")
_UNIT_AND_COMMA = re.compile(r"(?:mg/dl|mmol/l)\)?,")
_BARE_UNIT = re.compile(r"\(?(?:mg/dl|mmol/l)\)?(?:[,;].*)?")


def join_exports(tables: list[Table]) -> dict[tuple[int, ...], Table]:
    """Stack the tables that are one export. The keys are the tables' positions, from 1."""
    joiners = [vendor.export_of for vendor in _vendors() if hasattr(vendor, "export_of")]
    # One sheet that a vendor knows speaks for its whole workbook.
    export_of_file: dict[str, str] = {}
    for table in tables:
        for export_of in joiners:
            export = export_of(table)
            if export is not None:
                export_of_file[table.file] = export
    # A table of no known export is a group of its own.
    groups: dict[str | int, list[int]] = {}
    for position, table in enumerate(tables, start=1):
        groups.setdefault(export_of_file.get(table.file, position), []).append(position)
    joined = {}
    for positions in groups.values():
        members = [tables[position - 1] for position in positions]
        joined[tuple(positions)] = stack(members) if len(members) > 1 else members[0]
    return joined


def find_layout(table: Table, options: Options) -> Layout:
    """Return the layout of the vendor that knows the table, or else that of a plain table."""
    _refuse_shifted_columns(table)
    if not table.row_count:
        found = "column headings but no readings" if table.columns else "no table of readings"
        raise ReadError(f"The file holds {found}. {HOW_TO_EXPORT}")
    for vendor in _vendors():
        layout: Layout | None = vendor.recognise(table)
        if layout is not None:
            return _with_chosen_columns(layout, options)
    return guess_layout(table, options)


@cache
def _vendors() -> list[ModuleType]:
    found = (module for module in pkgutil.iter_modules(__path__) if not module.ispkg)
    return [importlib.import_module(f"{__name__}.{module.name}") for module in found]


def _refuse_shifted_columns(table: Table) -> None:
    """Refuse an export that was split on spaces, which cuts the headings into words."""
    headings = [column.heading for column in table.columns]
    is_cut = any(_CUT_HEADING.search(f"{left}|{right}") for left, right in pairwise(headings))
    bare_units = sum(bool(_BARE_UNIT.fullmatch(heading)) for heading in headings)
    # The header may also have stayed whole, in one cell, while the rows below were split.
    is_cut |= any(
        cell.count(",") >= 4 and len(_UNIT_AND_COMMA.findall(cell + ",")) >= 2
        for cell in table.title.split("|")
    )
    if is_cut or (bare_units >= 3 and len(headings) > 20):
        raise ReadError(
            "The columns have shifted: a spreadsheet split this export at its spaces, so the "
            "values are no longer under their headings. Open the original CSV file instead."
        )


def _with_chosen_columns(layout: Layout, options: Options) -> Layout:
    """Refuse a column that is not the vendor's, save for another of several times."""
    table, time_column = layout.table, options.time_column
    if time_column is not None and layout.format == "table":
        time, clock = find_time_columns(table, time_column)
        if time.position != layout.time.position:
            layout = replace(layout, time=time, clock=clock, offsets=None)
        time_column = None
    for role, choice, column in (
        ("time", time_column, layout.time),
        ("glucose", options.glucose_column, layout.glucose),
    ):
        if choice is not None and chosen_column(table, choice, role).position != column.position:
            raise ReadError(
                f"In this vendor's export the sensor's {role} is in column {column.position + 1}. "
                f"Leave the {role} column out."
            )
    return layout
