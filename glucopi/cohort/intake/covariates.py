"""The further columns of a list or a table, such as age, sex or HbA1c."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple, TypeAlias

from glucopi.common.wording import name_some
from glucopi.readers import LONGEST_LABEL, MISSING, NUMBER, as_number, may_identify

Cells: TypeAlias = Mapping[str, str]

_MOST_COLUMNS = 100
_LONGEST_TEXT = 200
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")


class Covariates(NamedTuple):
    """Each row's numbers and texts, by its place and then by their column."""

    numbers: dict[str, dict[str, float]]
    texts: dict[str, dict[str, str]]
    notes: tuple[str, ...]


def read_covariates(rows: Mapping[str, Cells], labels: Collection[str]) -> Covariates:
    """Read each column but the labels: as numbers if all its cells plainly are, else as text."""
    numbers: dict[str, dict[str, float]] = {place: {} for place in rows}
    texts: dict[str, dict[str, str]] = {place: {} for place in rows}
    names = [name for name in next(iter(rows.values()), {}) if name and name not in labels]
    notes, personal = [], []
    if len(names) > _MOST_COLUMNS:
        notes.append(f"Only the first {_MOST_COLUMNS} further columns are used.")
    for name in names[:_MOST_COLUMNS]:
        cells = {place: row[name] for place, row in rows.items() if row[name] not in MISSING}
        odd = [place for place, cell in cells.items() if not NUMBER.fullmatch(cell)]
        is_numeric = len(odd) < len(cells) / 2
        if cells and may_identify(name, cells.values()):
            personal.append(name[:LONGEST_LABEL])
            continue
        doubt = _doubt_about(cells, odd) if is_numeric else ""
        if doubt:
            notes.append(f"The column {name[:LONGEST_LABEL]} is not correlated: {doubt}")
        for place, cell in cells.items():
            if is_numeric and not doubt:
                numbers[place][name] = as_number(cell)
            else:
                texts[place][name] = cell[:_LONGEST_TEXT]
    notes += name_some("Not kept, as it may identify people, {}", "column", personal)
    return Covariates(numbers, texts, tuple(notes))


def _doubt_about(cells: Cells, odd: list[str]) -> str:
    """Say why a column of mostly numbers could be misread; nothing if it cannot."""
    if odd:
        return f"{odd[0]} is not a number. Correct or empty that cell."
    commas = {place: cell for place, cell in cells.items() if "," in cell}
    if commas and all(map(_THOUSANDS.fullmatch, commas.values())):
        return (
            f"the comma on {next(iter(commas))} may mark thousands or decimals. "
            "Write thousands with no mark, and decimals with a point."
        )
    return ""
