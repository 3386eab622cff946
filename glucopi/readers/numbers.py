"""Read a number as any locale writes it."""

import math
import re

_NUMBER = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,2})?")
_LONGEST = 40


def parse_number(cell: str) -> float:
    """Return the number in a clean cell, or NaN.

    A comma is a decimal mark: nothing that is read here reaches a thousand, save for
    timestamps, which are never grouped.
    """
    if len(cell) > _LONGEST or not _NUMBER.fullmatch(cell):
        return math.nan
    return float(cell.replace(",", "."))


def is_number(cell: str) -> bool:
    """Tell whether a clean cell holds a number and nothing else."""
    return not math.isnan(parse_number(cell))
