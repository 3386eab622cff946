"""Which label each row has: one spelling for each, and one rule for a blank."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from glucopi.common.arrays import Indices
from glucopi.readers.cells.table import MISSING, Column

BLANK = 0
"""The code of a row that has no label, in every column that this module returns."""
LONGEST_LABEL = 60
NUMBER = re.compile(r"[-+−]?(\d{1,15}([.,]\d*)?|[.,]\d+)([eE][-+]?\d\d?)?")


def as_label(text: str) -> str:
    """Spell a label in one way, so that "Type  2" and "type 2" are one group."""
    name = _tidy(text)
    return "" if name in MISSING else name.lower()[:LONGEST_LABEL]


def as_visit(text: str) -> str:
    """Spell a visit in one way, also as a number: "2.0" is "2"."""
    return f"{as_number(text):.15g}" if NUMBER.fullmatch(text) else as_label(text)


def as_number(cell: str) -> float:
    """Read a cell that ``NUMBER`` matches."""
    return float(cell.replace(",", ".").replace("−", "-"))


def key_of(own_id: str) -> str:
    """Return what all spellings of an id share. It can be kept where the id may be a name."""
    folded = _tidy(own_id).casefold()
    return hashlib.blake2s(folded.encode(errors="replace"), digest_size=8).hexdigest()


def label_rows(
    pieces: Sequence[Column], fold: Callable[[str], str], owners: Indices | None = None
) -> Column:
    """Put a column's pieces together, with one code for all the cells that fold alike.

    A blank continues the row above only in a column that labels just the first row of each block,
    as merged cells do, and never from one of the ``owners`` to the next.
    """
    code_of, spellings, codes = {fold(""): BLANK}, [""], []
    for piece in pieces:
        own_codes = []
        for cell in piece.labels:
            code = code_of.setdefault(fold(cell), len(spellings))
            if code == len(spellings):
                spellings.append(cell)
            # The same spelling is chosen whatever the order of the rows.
            spellings[code] = min(spellings[code], cell)
            own_codes.append(code)
        codes.append(np.array(own_codes, dtype=np.int32)[piece.codes])
    column = replace(pieces[0], labels=spellings, codes=np.concatenate(codes))
    if not labels_only_first_rows(column):
        return column
    above = np.maximum.accumulate(np.where(column.filled, np.arange(len(column.codes)), 0))
    continued = column.codes[above]
    if owners is not None:
        continued = np.where(owners[above] == owners, continued, BLANK)
    return replace(column, codes=continued)


def labels_only_first_rows(column: Column) -> bool:
    """Whether most rows are blank, and no label stands right under itself."""
    repeats = column.filled[1:] & (column.codes[1:] == column.codes[:-1])
    return bool(column.filled.mean() < 0.5 and not repeats.any())


def filled_for_each(owners: Indices, column: Column) -> Column:
    """Give an owner's blank rows the label of their other rows, if those all have the same."""
    if column.filled.all():
        return column
    labelled = pd.Series(column.codes[column.filled]).groupby(owners[column.filled])
    lowest, highest = labelled.min(), labelled.max()
    only_label = np.full(owners.max() + 1, BLANK, dtype=np.int32)
    only_label[lowest.index] = np.where(lowest == highest, lowest, BLANK)
    return replace(column, codes=np.where(column.filled, column.codes, only_label[owners]))


def number_combinations(*columns: Column) -> Indices:
    """Number each row's combination of labels, from 0 in order of appearance."""
    numbers = np.zeros(len(columns[0].codes), dtype=np.intp)
    for column in columns:
        numbers = pd.factorize(numbers * len(column.labels) + column.codes)[0]
    return numbers


def _tidy(text: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    one_line = " ".join(unicodedata.normalize("NFC", printable).split())
    # One empty cell makes pandas write a column's whole numbers as 1.0, 2.0 and so on.
    return re.sub(r"^(\d+)\.0$", r"\1", one_line)
