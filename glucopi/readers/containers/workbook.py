"""Read the sheets of an .xlsx or .xls workbook as tables."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, TypeAlias, TypeVar

from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import MAX_CELLS, MAX_COLUMNS, TOO_MANY_CELLS, Table
from glucopi.readers.containers.archive import (
    DAMAGED,
    UNPACKS_TOO_FAR,
    is_zip,
    open_zip,
    unpack,
    zip_names,
)
from glucopi.readers.containers.header import HEAD_ROWS, Row, build_table
from glucopi.readers.containers.text import is_wrapped, unwrap
from glucopi.readers.messages import HOW_TO_EXPORT

_Read = TypeVar("_Read")
_Sheets: TypeAlias = Iterator[tuple[str, Iterable[Sequence[object]]]]

MAX_WORKBOOK_BYTES = 250 * 1024 * 1024
"""The most that the parts of a workbook may unpack to."""
_CELLS_A_SHEET = 20_000  # what even an empty one costs
_SECTOR, _SHORT_STREAM = 512, 4096
_LAST_DAY = 2_900_000
_LEGACY_START = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PART = re.compile(r"xl/workbook\d*\.xml")
_PASSWORD = "The workbook has a password. Save it without one, or as CSV, and open that."
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMESPACES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
_MAX_SHEET_ROWS = 1_048_576  # Excel's own limit
_MAX_TAGS = 20_000_000
# openpyxl streams rows and shared strings, but holds anything else whole, as objects.
_MAX_TAGS_HELD = 200_000
_STREAMED = re.compile(r"xl/(?:worksheets/|sharedStrings)", re.IGNORECASE)
_NEVER_OPENED = re.compile(r"xl/(?:calcChain|media/|charts/|pivotCache/|embeddings/)")
_STREAMED_END = re.compile(rb"</(?:\w+:)?(?:row|si)>")
_PIECE = 256 * 1024
_HALF_SECOND = datetime.timedelta(milliseconds=500)


def is_workbook(content: bytes) -> bool:
    """Tell a workbook by its content, as some that are named .xls are really .xlsx."""
    return content.startswith(_LEGACY_START) or any(
        map(_WORKBOOK_PART.fullmatch, zip_names(content))
    )


def tables_from_workbook(content: bytes) -> list[Table]:
    """Return one table for each worksheet."""
    return _each_sheet(content, lambda name, rows: _table_of(rows).called(name))


def rows_of_workbook(content: bytes) -> list[list[Row]]:
    """Return each worksheet's rows as they stand, with no header picked out."""
    return _each_sheet(content, lambda _name, rows: list(rows))


def _each_sheet(content: bytes, read: Callable[[str, Iterator[Row]], _Read]) -> list[_Read]:
    budget = _CellBudget()
    try:
        with warnings.catch_warnings():
            # Its warnings are about styles and the like, and some quote a cell.
            warnings.filterwarnings("ignore", module="openpyxl")
            sheets = _xlsx_sheets(content) if is_zip(content) else _xls_sheets(content)
            return [read(name, _as_rows(rows, budget)) for name, rows in sheets]
    except ReadError:
        raise
    except Exception:  # the libraries share no base class for damage
        raise ReadError(DAMAGED) from None


def _xls_sheets(content: bytes) -> _Sheets:
    # The libraries are imported here because they are slow to load and most files are text.
    import xlrd
    from xlrd.biffh import XLRDError

    content += bytes(-len(content) % _SECTOR)  # Diasend stops short of its last sector
    log = io.StringIO()  # it would print, and may quote a cell
    _check_xls_container(content, log)
    try:
        book = xlrd.open_workbook(
            file_contents=content, logfile=log, on_demand=True, ragged_rows=True
        )
    except XLRDError as error:
        raise ReadError(_PASSWORD if "encrypted" in str(error) else DAMAGED) from None

    def value_of(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < _LAST_DAY:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value >= 1 else moment.time()
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return int(cell.value) if cell.value.is_integer() else cell.value
        return cell.value if cell.ctype == xlrd.XL_CELL_TEXT else None

    with book:
        for index in range(book.nsheets):
            sheet = book.sheet_by_index(index)
            yield sheet.name, (list(map(value_of, row)) for row in sheet.get_rows())
            book.unload_sheet(index)


def _check_xls_container(content: bytes, log: io.StringIO) -> None:
    """Refuse an Office document that is locked, holds no workbook, or would hang xlrd."""
    from xlrd.compdoc import CompDoc

    document = CompDoc(content, logfile=log)
    streams = {entry.name.lower(): entry for entry in document.dirlist}
    if "encryptedpackage" in streams:
        raise ReadError(_PASSWORD)
    stream = streams.get("workbook") or streams.get("book")
    if stream is None:
        raise ReadError(f"This is an Office document, but no workbook. {HOW_TO_EXPORT}")
    # xlrd would go round a loop of short sectors until memory ran out.
    chained = [stream.first_SID, *(sector for sector in document.SSAT if sector >= 0)]
    has_loop = len(set(chained)) < len(chained)
    if stream.tot_size < _SHORT_STREAM and has_loop:
        raise ReadError(DAMAGED)


def _xlsx_sheets(content: bytes) -> _Sheets:
    import openpyxl

    with open_zip(content) as archive:
        _refuse_absurd_size(archive)
        main = next(part for part in archive.infolist() if _WORKBOOK_PART.fullmatch(part.filename))
        file = _from_strict(archive) if _STRICT in unpack(archive, main) else io.BytesIO(content)
    book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    try:
        sheet: Any
        for sheet in book.worksheets:
            # The declared size is often wrong, and rows beyond it would be dropped in silence.
            sheet.reset_dimensions()
            yield sheet.title, sheet.iter_rows(values_only=True)
    finally:
        book.close()


def _from_strict(archive: zipfile.ZipFile) -> io.BytesIO:
    """Give a Strict Open XML workbook the usual namespaces, the only ones that openpyxl knows."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as usual:
        for part in archive.infolist():
            xml = unpack(archive, part)
            for old, new in _USUAL_NAMESPACES.items():
                xml = xml.replace(_STRICT + old, b"http://schemas.openxmlformats.org/" + new)
            usual.writestr(part.filename, xml)
    return file


def _refuse_absurd_size(archive: zipfile.ZipFile) -> None:
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > MAX_WORKBOOK_BYTES:
        raise ReadError(UNPACKS_TOO_FAR)
    has_chart_sheets = any("chartsheets" in part.filename for part in parts)
    opened = [part for part in parts if has_chart_sheets or not _NEVER_OPENED.match(part.filename)]
    if sum(_count_tags(archive, part) for part in opened) > _MAX_TAGS:
        raise ReadError(UNPACKS_TOO_FAR)


def _count_tags(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> int:
    """Count a part's tags, refusing it if too much of it would be in memory at once."""
    tags = held = rows = 0
    is_streamed = _STREAMED.match(part.filename)
    with archive.open(part) as stream:
        while piece := stream.read(_PIECE):
            count = piece.count(b"<")
            tags += count
            rows += piece.count(b"<row")
            ends_row = is_streamed and _STREAMED_END.search(piece)
            # Text and attributes cost memory too, so bulk counts even where it has no tags.
            held = 0 if ends_row else held + max(count, len(piece) // 50)
            if held > _MAX_TAGS_HELD or rows > _MAX_SHEET_ROWS:
                raise ReadError(UNPACKS_TOO_FAR)
    return tags


class _CellBudget:
    """Counts the empty cells too, which cost time here but no space in the file."""

    def __init__(self) -> None:
        self._left = MAX_CELLS

    def spend(self, cells: int) -> None:
        self._left -= cells
        if self._left < 0:
            raise ReadError(TOO_MANY_CELLS)


def _as_rows(rows: Iterable[Sequence[object]], budget: _CellBudget) -> Iterator[Row]:
    budget.spend(_CELLS_A_SHEET)
    for number, cells in enumerate(rows):
        if number >= _MAX_SHEET_ROWS:
            raise ReadError(TOO_MANY_CELLS)
        budget.spend(len(cells) + 10)
        if cells:
            yield ["" if cell is None else _as_text(cell) for cell in cells[: MAX_COLUMNS + 1]]


def _table_of(rows: Iterator[Row]) -> Table:
    rows = filter(any, rows)
    head = list(islice(rows, HEAD_ROWS))
    all_rows = chain(head, rows)
    return unwrap(all_rows) if is_wrapped(head) else build_table(all_rows)


def _as_text(cell: object) -> str:
    """Write a cell as a CSV file would have it. Times are fractions of a day, so are rounded."""
    if isinstance(cell, str):
        return cell[:2000]
    if isinstance(cell, datetime.timedelta):
        cell = (datetime.datetime.min + cell % datetime.timedelta(days=1)).time()
    if isinstance(cell, datetime.time):
        return _as_text(datetime.datetime.combine(datetime.date.min, cell))[-8:]
    if isinstance(cell, datetime.datetime) and cell.year < datetime.MAXYEAR:
        return (cell + _HALF_SECOND).isoformat(" ", "seconds")
    return str(cell)
