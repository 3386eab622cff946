"""Take a file's tables through the steps that make a Recording of them."""

from dataclasses import replace
from typing import TypeAlias

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.common.wording import count
from glucopi.readers.assemble import assemble
from glucopi.readers.cells.table import Table
from glucopi.readers.choices import describe_table
from glucopi.readers.formats import find_layout, join_exports
from glucopi.readers.messages import HOW_TO_EXPORT
from glucopi.readers.options import Options
from glucopi.trace import Recording

_Outcome: TypeAlias = Recording | AmbiguousFileError
"""What a usable table gives: its recording, or the question that must be answered first."""


def read_tables(tables: list[Table], options: Options) -> Recording:
    """Read the chosen sheet or zipped file, or else the only one with readings."""
    exports = join_exports(tables)
    if options.sheet is None:
        return _read_only_export({at[0]: table for at, table in exports.items()}, options)
    for positions, table in exports.items():
        if options.sheet in positions:
            return assemble(find_layout(table, options), options)
    raise ReadError(
        f"The file has only {count(sum(map(len, exports)), 'sheet')}. "
        "Leave the sheet out, or give a lower number."
    )


def _read_only_export(tables: dict[int, Table], options: Options) -> Recording:
    """Read the one table that has readings, or ask which if several have."""
    usable = _read_each(tables, options)
    files = len({table.file for table in tables.values()})
    if len(usable) > 1:
        raise _which_table(tables, usable, noun="file" if files > 1 else "sheet")
    (outcome,) = usable.values()
    if isinstance(outcome, AmbiguousFileError):
        raise outcome
    if files == 1:
        return outcome
    only = f"Of the {files} files with tables in the zip, only one has readings that can be read."
    return replace(outcome, notices=(only, *outcome.notices))


def _read_each(tables: dict[int, Table], options: Options) -> dict[int, _Outcome]:
    """Return the outcome of each usable table. If there is none, raise the longest one's error."""
    if not tables:
        raise ReadError(f"The file is empty. {HOW_TO_EXPORT}")
    usable: dict[int, _Outcome] = {}
    failure_by_length: dict[int, ReadError] = {}
    for position, table in tables.items():
        try:
            usable[position] = assemble(find_layout(table, options), options)
        except AmbiguousFileError as question:
            usable[position] = question
        except ReadError as failure:
            failure_by_length[table.row_count] = failure
    if not usable:
        raise failure_by_length[max(failure_by_length)]
    return usable


def _which_table(
    tables: dict[int, Table], usable: dict[int, _Outcome], noun: str
) -> AmbiguousFileError:
    choices = {}
    for position, outcome in usable.items():
        recording = outcome if isinstance(outcome, Recording) else None
        choices[str(position)] = describe_table(f"{noun} {position}", tables[position], recording)
    question = f"{len(usable)} {noun}s hold glucose readings. Which one should be read?"
    return AmbiguousFileError(question, "sheet", choices)
