"""Find the doses in a plain table, among the rates, settings and levels that also name insulin."""

import re

import numpy as np

from glucopi.common.arrays import Bools, Floats
from glucopi.readers.cells.insulin_words import (
    BASAL,
    DOSE_UNIT,
    INSULIN,
    INSULIN_NAMES,
    NOT_INJECTED,
    dose_in,
    kind_in,
)
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.vocabulary import CARBOHYDRATE, GLUCOSE, any_of, fold, unit_in
from glucopi.readers.insulin import (
    InsulinLog,
    are_injections,
    log_amounts,
    log_texts,
    with_named_kinds,
    without_rates,
)
from glucopi.readers.messages import notice
from glucopi.trace import UNKNOWN_KIND

MOST_LOGGED = 0.25
"""A column with an amount in a larger share of its rows holds a setting or a level."""

_DOSE = any_of(r"bolus insul.*(?:dos|unit|\(i?u\))")
_MAY_BE_INSULIN = re.compile(
    rf"{INSULIN.pattern}|{INSULIN_NAMES.pattern}|{BASAL.pattern}|\bacting\b"
)
_PART = any_of("""
    meal food carb breakfast lunch dinner snack correct extend square normal immediate initial auto
    manual
""")
_FILLER = any_of(r"""
    ^(?:acting|dos\w+|amount|value|volume|delivered|given|taken|injected|injection|pen|of|de|in)$
    ^(?:pre)?mix ^intermediate$
""")
_NOT_A_DOSE = any_of(r"""
    \bratio factor board \biob\b \bactive sensitiv total daily cumul type \bid\b % /~?(?:kg|m?l)\b
    request program select recommend suggest estimat expected calculat \bmax duration \bmin
    \btime \bdate \bnumber count \bindex source status speed reservoir remaining \bnon.?insul
""")
_PUMP = any_of("pump csii")
_DESCRIPTION = any_of(r"""
    ^(?:event~?|entry~|record~|dose~)?(?:sub~?)?(?:type|kind)$ ^event$ ^category$ ^medication$
    ^insul\w+~?(?:type?|kind|name|brand|art)$
""")
_WRITTEN_AMOUNT = re.compile(rf"\d ?{DOSE_UNIT.pattern}|^[\d.,]+$")
_UNIT_WORD = re.compile(rf"\b{DOSE_UNIT.pattern}")
_AMOUNT_WORD = any_of(r"\bdos amount volume")
_WORD = re.compile(r"[^\W\d_]+")


def find_insulin(table: Table) -> tuple[list[InsulinLog], list[str]]:
    """Return a log for each column of doses, and a notice of those that were left out."""
    named = [column for column in table.columns if names_doses(column.heading)]
    columns = [column for column in named if _rows_with_amounts(column).mean() <= MOST_LOGGED]
    # Sums go one at a time, so that one of two equal columns stays.
    for column in list(columns):
        if _sums_up_others(column, columns):
            columns.remove(column)
    descriptions = table.headed(_DESCRIPTION)
    logs, rates = [], 0
    for column in columns:
        for log in _logs_of(column):
            if _may_be_rate(column.heading) and not are_injections(log.units):
                rates += len(log.rows)
            elif kind_in(column.heading):
                logs.append(log)
            else:
                doses = without_rates(log, descriptions)
                rates += len(log.rows) - len(doses.rows)
                logs.append(with_named_kinds(doses, descriptions))
    left_out = "Left out {} of insulin, taken for a pump's basal delivery or for priming."
    return logs, notice(left_out, rates, "amount")


def names_doses(heading: str) -> bool:
    """Tell whether a folded heading is that of insulin which was given."""
    is_rate = NOT_INJECTED.search(heading) or (BASAL.search(heading) and _PUMP.search(heading))
    if is_rate or _NOT_A_DOSE.search(heading) or _is_calculators_input(heading):
        return False
    if _DOSE.search(heading):
        return True
    is_about_insulin = _MAY_BE_INSULIN.search(heading) or (
        kind_in(heading) and _UNIT_WORD.search(heading)
    )
    return bool(is_about_insulin) and _has_only_dose_words(heading)


def _may_be_rate(heading: str) -> bool:
    """Pumps and pens both give basal insulin, so that word alone leaves it to the amounts."""
    return bool(BASAL.search(heading)) and not kind_in(BASAL.sub("", heading))


def _is_calculators_input(heading: str) -> bool:
    """Know the glucose or the food that a bolus was worked out from, as in "bolus carbs"."""
    if _UNIT_WORD.search(heading):
        return False
    is_food = CARBOHYDRATE.search(heading) and not heading.endswith("bolus")
    return bool(is_food or GLUCOSE.search(heading) or unit_in(heading))


def _has_only_dose_words(heading: str) -> bool:
    """Any other word may make it something else, as in "fasting insulin" or "bolus delay"."""
    known = (_MAY_BE_INSULIN, _PART, _FILLER, _UNIT_WORD)
    return all(
        kind_in(word) or any(words.search(word) for words in known)
        for word in _WORD.findall(heading)
    )


def _rows_with_amounts(column: Column) -> Bools:
    return (column.numbers > 0) | column.where(lambda cell: dose_in(fold(cell))[1] > 0)


def _logs_of(column: Column) -> list[InsulinLog]:
    """Read a column of numbers, or of cells such as "Lantus, 12 IU"."""
    kind = kind_in(column.heading)
    if (np.isnan(column.numbers) & column.holds(_WRITTEN_AMOUNT)).any():
        logs = [without_rates(log, [column]) for log in log_texts(column, _WRITTEN_AMOUNT)]
        return [
            log._replace(kinds=np.where(log.kinds == UNKNOWN_KIND, kind, log.kinds)) for log in logs
        ]
    log = log_amounts(column.numbers, kind)
    if not _holds_units(column.heading, log.units):
        log = log._replace(units=np.full(len(log.rows), np.nan))
    return [log]


def _holds_units(heading: str, numbers: Floats) -> bool:
    """Tell amounts from other numbers about a dose, such as a 1 that only marks it."""
    if _UNIT_WORD.search(heading) or _AMOUNT_WORD.search(heading):
        return True
    return _has_only_dose_words(heading) and not (numbers == 1).all()


def _sums_up_others(column: Column, columns: list[Column]) -> bool:
    """Know a column such as "insulin" beside "rapid" and "long", which would count them twice."""
    if _PART.search(column.heading):
        return False
    kind = kind_in(column.heading)
    parts = [
        np.nan_to_num(other.numbers)
        for other in columns
        if other is not column and kind in (UNKNOWN_KIND, kind_in(other.heading))
    ]
    amounts = np.nan_to_num(column.numbers)
    return bool(parts and amounts.any() and np.allclose(amounts, np.sum(parts, axis=0)))
