"""A file's cells as columns under their headings, whatever container they came in."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from glucopi.common.arrays import Bools, Floats
from glucopi.common.errors import ReadError
from glucopi.readers.cells.values import parse_number
from glucopi.readers.cells.vocabulary import clean, fold

Codes: TypeAlias = NDArray[np.signedinteger[Any]]
_Cells: TypeAlias = tuple[Codes, Sequence[str]]

MAX_COLUMNS = 256
# A real export of 50 MB stays below both.
MAX_ROWS = 4_000_000
MAX_CELLS = 32_000_000
TOO_MANY_CELLS = (
    "The file has far more rows or columns than a sensor export. "
    "Keep only the time and glucose columns of one person, and open that."
)

BATCH = 5000
"""So few rows are handled at a time that a large file is never held as one list a row."""
_SAMPLE = 100
_FEWEST_PACKED = 20_000
MISSING = frozenset(["", "NA", "<NA>", "N/A", "n/a", "#N/A", "NaN", "nan", "NaT", "NULL", "null"])
"""How R, pandas, spreadsheets and databases write an empty cell."""


@dataclass(frozen=True, eq=False)
class Column:
    """A column whose repeated cells (``labels``) are stored, and so parsed, only once.

    The cell of row ``i`` is ``labels[codes[i]]``. The heading is folded and the labels are clean.
    """

    position: int
    heading: str = field(repr=False)
    labels: Sequence[str] = field(repr=False)
    codes: Codes = field(repr=False)

    def where(self, test: Callable[[str], object]) -> Bools:
        """Mark the rows whose cell passes ``test``."""
        return np.fromiter(map(bool, map(test, self.labels)), bool).take(self.codes)

    def says(self, words: re.Pattern[str]) -> Bools:
        """Mark the rows whose folded cell is one of ``words``."""
        return self.where(lambda label: words.fullmatch(fold(label).rstrip(".")))

    def holds(self, words: re.Pattern[str]) -> Bools:
        """Mark the rows whose folded cell has one of ``words`` in it."""
        return self.where(lambda label: words.search(fold(label)))

    @cached_property
    def filled(self) -> Bools:
        """The rows that are not blank."""
        return np.fromiter(map(bool, self.labels), bool, len(self.labels)).take(self.codes)

    @cached_property
    def numbers(self) -> Floats:
        """Each row's number, or NaN."""
        return np.fromiter(map(parse_number, self.labels), float)[self.codes]

    @cached_property
    def sample(self) -> list[str]:
        """Some filled cells from all along the column, to judge what it holds."""
        codes = self.codes[self.filled]
        picks = np.linspace(0, len(codes) - 1, min(len(codes), _SAMPLE)).astype(int)
        return [self.labels[code] for code in codes[picks].tolist()]

    @property
    def repeats_often(self) -> bool:
        """Whether the column has few enough distinct cells to name devices rather than rows."""
        return len(self.labels) <= max(len(self.codes) / 10, 3)

    def filled_down(self) -> "Column":
        """Return the column with each blank continuing the row above, as in a merged cell."""
        above = np.maximum.accumulate(np.where(self.filled, np.arange(len(self.codes)), 0))
        return replace(self, codes=self.codes[above])

    def overwritten(self, rows: Bools, other: "Column | str") -> "Column":
        """Return the column with some rows taken from another, or set to one text."""
        if not rows.any():
            return self
        codes, labels = (0, [other]) if isinstance(other, str) else (other.codes, other.labels)
        codes = np.where(rows, np.add(codes, len(self.labels), dtype=np.int32), self.codes)
        return replace(self, labels=[*self.labels, *labels], codes=codes)

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Tell whether at least half of the sampled cells pass ``test``."""
        passed = failed = 0
        for cell, times in Counter(self.sample).items():
            if test(cell):
                passed += times
            else:
                failed += times
            if 2 * passed >= len(self.sample) or 2 * failed > len(self.sample):
                break
        return 0 < len(self.sample) <= 2 * passed


@dataclass(frozen=True, eq=False)
class Table:
    """The rows below the header. Empty rows are left out.

    Attributes:
        title: The folded lines above the header, with ``|`` between their cells.
        file: The path within a zip.
        parts: The folded name of the sheet or file, and its number of rows; several once stacked.
    """

    columns: list[Column]
    row_count: int
    title: str = field(default="", repr=False)
    file: str = field(default="", repr=False)
    parts: tuple[tuple[str, int], ...] = field(default=(), repr=False)

    @property
    def name(self) -> str:
        """The folded name of the sheet, or of the file within a zip."""
        return self.parts[0][0] if self.parts else ""

    def called(self, name: str) -> "Table":
        """Return the table under the name of its sheet or file."""
        return replace(self, parts=((fold(clean(name)), self.row_count),))

    def rows_from(self, names: re.Pattern[str]) -> Bools:
        """Mark the rows that came from a sheet or file with one of ``names``."""
        parts = self.parts or (("", self.row_count),)
        return np.repeat([bool(names.search(name)) for name, _ in parts], [n for _, n in parts])

    def headed(self, words: re.Pattern[str]) -> list[Column]:
        """Return the columns whose heading holds one of ``words``."""
        return [column for column in self.columns if words.search(column.heading)]

    def column(self, *headings: str) -> Column | None:
        """Return the column of the first of ``headings`` that the table has.

        Each is a regular expression that must match a whole heading.
        """
        for heading in headings:
            for column in self.columns:
                if re.fullmatch(heading, column.heading):
                    return column
        return None

    def amounts(self, *headings: str) -> Floats:
        """Return each row's largest number under any of the headings, or NaN."""
        numbers = [
            column.numbers for column in self.headed(re.compile(f"^(?:{'|'.join(headings)})$"))
        ]
        largest: Floats = np.fmax.reduce([np.full(self.row_count, np.nan), *numbers])
        return largest

    def beside(self, column: Column, steps: int) -> Column | None:
        """Return the column ``steps`` to the right of another, if there is one."""
        position = column.position + steps
        return self.columns[position] if 0 <= position < len(self.columns) else None


class TableBuilder:
    """Gathers rows a few at a time. A column may begin late, or be missing from some rows."""

    def __init__(self, most_cells: int = MAX_CELLS) -> None:
        self._most_cells = most_cells
        self._columns: dict[Hashable, list[_Cells]] = {}
        self._row_count = 0

    def add(self, columns: Mapping[Any, Sequence[str] | Column], row_count: int) -> None:
        """Append the same number of cells to each of some columns."""
        for key in columns:
            self._columns.setdefault(key, [_blank(self._row_count)] if self._row_count else [])
        self._row_count += row_count
        width = len(self._columns)
        if (
            self._row_count > MAX_ROWS
            or width > MAX_COLUMNS
            or self._row_count * width > self._most_cells
        ):
            raise ReadError(TOO_MANY_CELLS)
        if not row_count:
            return
        for key, pieces in self._columns.items():
            # A piece is packed only once another follows it, which spares a small file the work.
            if pieces:
                pieces[-1] = _packed(pieces[-1])
            pieces.append(_encode(columns.get(key, ()), row_count))

    def table(self, heading_of: Callable[[Any], str]) -> Table:
        """Return the table, given the heading for each column's key."""
        columns = [
            Column(position, heading_of(key), *_join(self._columns.pop(key)))
            for position, key in enumerate(list(self._columns))
        ]
        return Table(columns, self._row_count)


def stack(tables: Sequence[Table]) -> Table:
    """Put tables below each other, so that columns with the same heading become one."""
    builder = TableBuilder(4 * MAX_CELLS)  # most of them blank, at a byte each
    for table in tables:
        columns: dict[str, Column] = {}
        for column in table.columns:
            if column.heading and (column.filled.any() or column.position < 2):
                columns.setdefault(column.heading, column)
        builder.add(columns, table.row_count)
    parts = tuple((table.name, table.row_count) for table in tables)
    return replace(builder.table(str), title=tables[0].title, file=tables[0].file, parts=parts)


def factorize(cells: Sequence[str]) -> tuple[Codes, list[str]]:
    """Return each cell's position among the different cells, and those in order of appearance."""
    distinct = list(dict.fromkeys(cells))
    size = _code_type(len(distinct))
    if len(distinct) == len(cells):
        return np.arange(len(cells), dtype=size), distinct
    if len(distinct) == 1:
        return np.zeros(len(cells), size), distinct
    positions = dict(zip(distinct, range(len(distinct)), strict=True))
    return np.fromiter(map(positions.__getitem__, cells), size, len(cells)), distinct


def _code_type(label_count: int) -> np.dtype[Any]:
    """Return the smallest signed integer type that can number so many labels."""
    return np.min_scalar_type(-label_count - 1)


def _blank(count: int) -> _Cells:
    return np.zeros(count, np.int8), [""]


def _encode(cells: Sequence[str] | Column, count: int) -> _Cells:
    """Return codes and labels, which are clean and all different."""
    codes: Codes
    if isinstance(cells, Column):
        used, codes = np.unique(cells.codes, return_inverse=True)
        labels = [cells.labels[code] for code in used.tolist()]
    elif not any(cells):
        return _blank(count)
    else:
        codes, distinct = factorize(cells)
        tidy = str.strip if "".join(distinct).isascii() else clean
        labels = list(map(tidy, distinct))
        if not MISSING.isdisjoint(labels):
            labels = ["" if label in MISSING else label for label in labels]
        if labels == distinct:
            return codes, labels
    recoded, labels = factorize(labels)
    return recoded[codes], labels


def _packed(cells: _Cells) -> _Cells:
    codes, labels = cells
    return codes, _Packed.of(labels) if len(labels) > BATCH / 2 else labels


class _Packed(Sequence[str]):
    """Labels that are joined into long strings, in which timestamps take a fifth of the memory."""

    def __init__(self, texts: list[str]) -> None:
        self.texts = texts
        self._starts = np.cumsum([0, *(text.count("\0") + 1 for text in texts)]).tolist()
        self._split = lru_cache(1)(lambda piece: texts[piece].split("\0"))

    @classmethod
    def of(cls, labels: Sequence[str]) -> "_Packed":
        if isinstance(labels, _Packed):
            return labels
        text = "\0".join(labels)
        if text.count("\0") >= len(labels):
            text = "\0".join(label.replace("\0", "") for label in labels)
        return cls([text])

    def __len__(self) -> int:
        return int(self._starts[-1])

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(text.split("\0") for text in self.texts)

    def __getitem__(self, index: Any) -> Any:
        piece = bisect_right(self._starts, index) - 1
        return self._split(piece)[index - self._starts[piece]]


def _join(pieces: list[_Cells]) -> tuple[Sequence[str], Codes]:
    """Join a column's pieces, whose codes each count within their own labels, into one."""
    if not pieces:
        return [], np.zeros(0, np.int8)
    if len(pieces) == 1:
        codes, labels = pieces[0]
        return labels, codes
    starts = np.cumsum([0, *(len(labels) for _, labels in pieces)])
    label_count, row_count = starts[-1], sum(len(codes) for codes, _ in pieces)
    if label_count > max(0.9 * row_count, _FEWEST_PACKED):
        # Hardly any cell repeats, so it does not pay to look for those that do.
        labels = _Packed([text for _, piece in pieces for text in _Packed.of(piece).texts])
        recoded: Codes = np.arange(len(labels), dtype=_code_type(len(labels)))
    else:
        recoded, labels = factorize([label for _, piece in pieces for label in piece])
    parts = [recoded[start:][codes] for start, (codes, _) in zip(starts, pieces, strict=False)]
    return labels, np.concatenate(parts)
