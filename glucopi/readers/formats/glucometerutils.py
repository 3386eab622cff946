"""A Libre reader's dump by glucometerutils: time, value, meal, method and comment; no header."""

import re

import numpy as np

from glucopi.readers.cells.table import Table
from glucopi.readers.cells.values import parse_number
from glucopi.readers.cells.vocabulary import any_of
from glucopi.readers.insulin import log_texts
from glucopi.readers.layout import Layout
from glucopi.readers.limits import SensorRange

_METHOD = any_of("cgm blood~sample")
_GRAMS = re.compile(r"Food \(([\d.]+) ?g")


def recognise(table: Table) -> Layout | None:
    """Return the layout of such a dump; None for any other table."""
    if len(table.columns) < 5 or any(column.heading for column in table.columns):
        return None
    time, glucose, _, method, comment = table.columns[:5]
    if not (method.says(_METHOD).any() and comment.holds(any_of(r"^\(")).any()):
        return None
    grams = [_grams_in(text) for text in comment.labels]
    return Layout(
        source="glucometerutils",
        table=table,
        time=time,
        glucose=glucose,
        readings=comment.holds(any_of(r"^\(sensor\)")),
        sensor="Libre",
        limits=SensorRange(),
        meals=comment.holds(any_of(r"\bfood\b")),
        meal_grams=np.array(grams)[comment.codes],
        insulin=log_texts(comment, any_of("acting~insulin")),
    )


def _grams_in(comment: str) -> float:
    if food := _GRAMS.search(comment):
        return parse_number(food[1])
    return np.nan
