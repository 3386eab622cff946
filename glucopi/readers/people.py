"""Keep the people of one table apart."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from glucopi.common.arrays import Floats, Indices, Times
from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.common.wording import count
from glucopi.readers.cells.date_patterns import pattern_of
from glucopi.readers.cells.table import Codes, Column
from glucopi.readers.cells.vocabulary import any_of, fold_heading
from glucopi.readers.clock import ZONE_HEADING
from glucopi.readers.layout import Layout

_WHO = any_of("""
    u?subj(?:ect)? patient(?:in)? pat participante? person user pt proband teilnehmer paciente
    paziente sujet sujeto volunteer individual case animal пациент 患者 受试者 被験者
""")
_LABEL = any_of("id no nr num number code key name identifier 编号")
_PERSON = re.compile(
    rf"(?:.*\b)?(?:{_WHO.pattern})[ .#-]*(?:{_LABEL.pattern})?\.?"
    rf"|(?:{_LABEL.pattern})[ .-]*(?:de |del |du )?(?:{_WHO.pattern})"
    r"|(?:(?:first|last|full|sur|file) ?)?name|nom|nombre|nome|mrn|姓名|氏名"
)
# These may number the rows just as well as the people.
_BARE_ID = re.compile(r"[ps]?id|(?:study|record) ?id")
_MOST_CHOICES = 60


def find_people(layout: Layout, rows: Indices, times: Times, numbers: Floats) -> Column | None:
    """Return the column that tells people apart, if ``rows`` belong to more than one."""
    known = [layout.time, layout.clock, layout.glucose, layout.row_number, *layout.devices]
    taken = {column.position for column in known if column}
    others = [c for c in layout.table.columns if len(c.labels) > 1 and c.position not in taken]
    if layout.source:  # a vendor's other entries have names too, such as those of foods
        others = [column for column in others if column.filled[rows].any()]
    named = [column for column in others if _names_people(column, rows, times)]
    if named:
        return max(named, key=lambda column: len(_members(column, rows)))
    if layout.format != "table":
        return _pasted_exports(layout, rows)
    if layout.source:
        return None
    others = [column for column in others if not ZONE_HEADING.search(column.heading)]
    return next((c for c in others if _parts_traces(c.codes[rows], times, numbers)), None)


def rows_of_person(column: Column, rows: Indices, times: Times, person: int | None) -> Indices:
    """Return the table's rows of the chosen person, given the rows and times of all readings."""
    members = _members(column, rows)
    owners = _owners(column)
    if person is None and len(members) <= _MOST_CHOICES:
        choices = {
            str(number): _describe(number, times[owners[rows] == member])
            for number, member in enumerate(members, start=1)
        }
        question = f"The table holds {len(members)} people or traces. Which one should be read?"
        raise AmbiguousFileError(question, "person", choices)
    if person is None or person > len(members):
        raise ReadError(
            f"The table holds {len(members):,} people or traces. Save one to a file of its own, "
            f"or set --person (in Python, person=) from 1 to {len(members)}."
        )
    return np.flatnonzero(owners == members[person - 1])


def _pasted_exports(layout: Layout, rows: Indices) -> Column | None:
    """Number the exports that were pasted below each other, unless a device links them."""
    heading = layout.glucose.heading
    is_header = layout.glucose.where(lambda cell: cell and fold_heading(cell) == heading)
    if not (layout.devices and is_header.any()):
        return None
    export = np.cumsum(is_header, dtype=np.int32)
    used = pd.DataFrame({"export": export[rows], "device": layout.devices[-1].codes[rows]})
    first_seen_in = used.groupby("device")["export"].transform("min")
    is_linked = (first_seen_in < used["export"]).groupby(used["export"]).any()
    if is_linked.iloc[1:].all():
        return None
    return Column(-1, "", [str(number) for number in range(export[-1] + 1)], export)


def _owners(column: Column) -> Indices:
    """Return each row's person. A blank continues the row above, as in a merged cell."""
    # The R package cgmanalysis puts the sensor's start and end below the one person's ID.
    if not column.filled[3:].any():
        labels = ["" if ":" in cell and pattern_of(cell) else cell for cell in column.labels]
        column = replace(column, labels=labels)
    return column.filled_down().codes.astype(np.intp)


def _members(column: Column, rows: Indices) -> Indices:
    return pd.unique(_owners(column)[rows])


def _describe(number: int, times: Times) -> str:
    first, last = np.array([times.min(), times.max()]).astype("datetime64[D]")
    return f"person {number} ({count(len(times), 'reading')}, {first} to {last})"


def _names_people(column: Column, rows: Indices, times: Times) -> bool:
    is_bare = _BARE_ID.fullmatch(column.heading)
    if not (is_bare or _PERSON.fullmatch(column.heading)):
        return False
    people = len(_members(column, rows))
    if people < 2 or not is_bare:
        return people > 1
    entries = pd.DataFrame({"id": column.codes[rows], "time": times}).drop_duplicates()
    return len(entries) >= 2 * people


def _parts_traces(groups: Codes, times: Times, numbers: Floats) -> bool:
    """Tell whether a column, whatever its heading, sorts one jumble into regular, smooth traces."""
    if not 1 < len(pd.unique(groups)) <= len(groups) / 10:
        return False
    together = np.argsort(times, kind="stable")
    apart = together[np.argsort(groups[together], kind="stable")]
    same = np.diff(groups[apart]) == 0
    steps = np.diff(times[apart].astype(np.int64))[same]
    usual = np.median(steps)
    is_regular = usual > 0 and (np.abs(steps - usual) <= 0.25 * usual).mean() > 0.8
    is_crowded = (np.diff(times[together].astype(np.int64)) < 0.6 * usual).mean() > 0.05
    if not (is_regular and is_crowded):
        return False
    travel_apart = np.nansum(np.abs(np.diff(numbers[apart]))[same])
    return bool(travel_apart < 0.8 * np.nansum(np.abs(np.diff(numbers[together]))))
