"""The ways in: one person's recording, or everyone in a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers.cells.table import Table
from glucopi.readers.containers import tables_of
from glucopi.readers.containers.archive import gunzip
from glucopi.readers.containers.source import MAX_BYTES, STUDY_BYTES, TOO_LARGE, Source, read_bytes
from glucopi.readers.content import read_tables
from glucopi.readers.messages import EXPORT_AGAIN
from glucopi.readers.options import Options, check_options
from glucopi.readers.people.long_table import (
    People,
    TablePart,
    by_position,
    part_of_subject,
    split_people,
)
from glucopi.readers.people.owners import named_people
from glucopi.readers.people.pieces import tables_in_pieces
from glucopi.trace import Recording, in_time_zone


def read(
    source: Source,
    *,
    date_order: str | None = None,
    unit: str | None = None,
    glucose_column: str | None = None,
    time_column: str | None = None,
    person: str | None = None,
    sheet: str | None = None,
    time_zone: str | None = None,
    subject: str | None = None,
) -> Recording:
    r"""Read a CGM export, recognising its layout by content.

    The options are needed only for a file that can be read in more than one way.

    Args:
        source: A path, the file's bytes, an open file, a DataFrame, or a Series with a time index.
        date_order: ``"dmy"``, ``"mdy"`` or ``"ymd"``.
        unit: ``"mg/dL"`` or ``"mmol/L"``.
        glucose_column: The column's heading, or its position counted from 1.
        time_column: The same for the column of times.
        person: In a table of several people, which one, counted from 1 in order of appearance.
        sheet: Which sheet of a workbook, or file of a zip, counted from 1.
        time_zone: The wearer's, such as ``"Europe/Berlin"``, for a file that has only UTC times.
        subject: In a table of several people, which one, by the table's id.

    Returns:
        The readings in order of time and in the file's own unit, with any logged meals and insulin.
        Its ``notices`` say what was assumed, skipped or merged.

    Raises:
        AmbiguousFileError: One of the options is needed; the error says which.
        ReadError: The file cannot be read; the message says why and what to do.

    Example:
        >>> import glucopi
        >>> recording = glucopi.read(glucopi.example_export("typical"))
        >>> recording.format, recording.unit, recording.cadence_minutes
        ('libreview', 'mmol/L', 15.0)

        A date such as 03/04/2025 can be read in two ways, and an option settles which:

        >>> table = b"time,glucose (mg/dL)\n03/04/2025 08:00,95\n03/04/2025 08:05,99"
        >>> print(glucopi.read(table, date_order="dmy").times[0])
        2025-04-03T08:00:00
    """
    options = check_options(
        date_order, unit, glucose_column, time_column, person, sheet, time_zone, subject
    )
    with _explained():
        if options.subject is None:
            tables = tables_of(gunzip(read_bytes(source), MAX_BYTES))
            return _in_own_time(read_tables(tables, options), options)
        content = gunzip(read_bytes(source, STUDY_BYTES), STUDY_BYTES)
        return _in_own_time(_read_subject(content, options), options)


def read_everyone(content: bytes, most_bytes: int = MAX_BYTES, **given: str) -> Recording | People:
    """Read one person's file, or cut a table that names its people into their recordings."""
    options = check_options(**given)
    if options.person or options.subject:
        return read(content, **given)
    with _explained():
        content = gunzip(content, most_bytes)
        tables, pieces = _tables_and_pieces(content, options)
        people = split_people(pieces, content) if pieces else People([])
        if len(people.parts) > 1:
            return people
        if not tables:
            raise ReadError(TOO_LARGE)
        try:
            recording = read_tables(tables, options)
        except AmbiguousFileError as asked:
            if asked.option != "person":
                raise
            return by_position(partial(_read_content, content), len(asked.choices))
        if not people.parts:
            return _in_own_time(recording, options)
        (only,) = people.parts
        return people._replace(parts=[only._replace(read=partial(_as_read, recording))])


def read_part(part: TablePart, **given: str) -> Recording:
    """Read one of the recordings that ``read_everyone`` found."""
    options = check_options(**given)
    with _explained():
        return _in_own_time(part.to_recording(options), options)


def _tables_and_pieces(content: bytes, options: Options) -> tuple[list[Table], list[Table]]:
    """Return a file's tables, and the pieces of the one that names its people, if it has one."""
    if len(content) > MAX_BYTES:
        return [], tables_in_pieces(content)
    tables = tables_of(content)
    chosen = tables if options.sheet is None else tables[options.sheet - 1 : options.sheet]
    long = [table for table in chosen if named_people(table)]
    # A smaller table beside it may be a vendor's list of foods, which have names too.
    is_largest = len(long) == 1 and long[0].row_count == max(one.row_count for one in chosen)
    return tables, long if is_largest else []


def _read_subject(content: bytes, options: Options) -> Recording:
    if options.person:
        raise ReadError("Give the person's position or the subject's id, not both.")
    _, pieces = _tables_and_pieces(content, options)
    people = split_people(pieces, content, whole_people=True) if pieces else People([])
    if not people.parts:
        raise ReadError(
            "The file has no column of ids, named id or subject. Leave the subject out."
        )
    recording = part_of_subject(people, str(options.subject)).to_recording(options)
    unnamed = [
        f"{part.why_left_out} Those are left out." for part in people.parts if part.why_left_out
    ]
    return replace(recording, notices=(*recording.notices, *unnamed))


def _as_read(recording: Recording, _options: Options) -> Recording:
    return recording


def _read_content(content: bytes, options: Options) -> Recording:
    return read_tables(tables_of(content), options)


def _in_own_time(recording: Recording, options: Options) -> Recording:
    return in_time_zone(recording, options.time_zone) if options.time_zone else recording


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except ReadError:
        raise
    except Exception as error:
        # A library's own message may quote a cell, and so a name: only its kind is passed on.
        kind = type(error).__name__
        raise ReadError(f"The file could not be read ({kind}). {EXPORT_AGAIN}") from None
