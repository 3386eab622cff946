"""Keep the people of one table apart."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from glucopi.common.arrays import Floats, Indices, Times
from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.common.wording import count
from glucopi.readers.cells.date_patterns import pattern_of
from glucopi.readers.cells.table import Codes, Column, Table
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
_IDENTIFYING_HEADING = re.compile(r"name|\bnom(?:bre|e)?\b|mrn|姓名|氏名")
# Three letters and no digit; a name in Chinese or Japanese; an e-mail address; or a date.
_IDENTIFYING_CELL = re.compile(
    r"^(?!.*\d).*[^\W_]{3}|[\u3040-\u9fff]{2}(?!.*\d)|@|\d\d?[./]\d\d?[./]\d{4}|\d{4}-\d\d-\d\d$"
)
_TWO_WORDS = re.compile(r"[^\W\d_]{2,},? [^\W\d_]{2,}")
_FEWEST_ROWS_EACH = 10
"""With fewer rows for each of its cells, a column lists people or rows, not their readings."""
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


def named_people(table: Table) -> Column | None:
    """Return the column whose heading says that it holds the person of each reading."""
    named = [
        column
        for column in table.columns
        if is_about_people(column.heading)
        and len(column.labels) <= table.row_count / _FEWEST_ROWS_EACH
        and _is_about_every_row(column)
    ]
    # Of an id and a name that say the same, the id.
    return max(
        named,
        key=lambda one: (len({*one.labels} - {""}), not holds_names(one.heading, one.labels)),
        default=None,
    )


def is_about_people(heading: str) -> bool:
    """Whether a folded heading is one that a column of people has."""
    return bool(_PERSON.fullmatch(heading) or _BARE_ID.fullmatch(heading))


def holds_names(heading: str, cells: Iterable[str]) -> bool:
    """Whether a column of people may identify them, so that its cells must never be shown."""
    cells = list(cells)
    # "Study subject 1" and "Study subject 2" share their words, and names do not.
    words = {found[0] for found in map(_TWO_WORDS.search, cells) if found}
    return bool(
        _IDENTIFYING_HEADING.search(heading)
        or len(words) > 2
        or any(map(_IDENTIFYING_CELL.search, cells))
    )


def rows_of_person(column: Column, rows: Indices, times: Times, person: int | None) -> Indices:
    """Return the table's rows of the chosen person, given the rows and times of all readings."""
    members = _members(column, rows)
    owners = _owners(column)
    if person is None and len(members) <= _MOST_CHOICES:
        has_ids = is_about_people(column.heading) and not holds_names(column.heading, column.labels)
        choices = {
            str(number): _describe(
                number, has_ids * column.labels[member], times[owners[rows] == member]
            )
            for number, member in enumerate(members, start=1)
        }
        question = f"The table holds {len(members)} people or traces. Which one should be read?"
        raise AmbiguousFileError(question, "person", choices)
    if person is None or person > len(members):
        raise ReadError(
            f"The table holds {len(members):,} people or traces. To take everyone, use the Cohort "
            "page, glucopi compare or --all-people. To take one, set --subject to their id, or "
            f"--person (in Python, person=) from 1 to {len(members)}."
        )
    return np.flatnonzero(owners == members[person - 1])


def _pasted_exports(layout: Layout, rows: Indices) -> Column | None:
    """Number the exports that were pasted below each other, unless a device links them."""
    if not layout.devices:
        return None
    heading = layout.glucose.heading
    is_header = layout.glucose.where(lambda cell: cell and fold_heading(cell) == heading)
    if not is_header.any():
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


def _is_about_every_row(column: Column) -> bool:
    """Whether a column is filled throughout, or only where a person's rows begin.

    A vendor's column of foods' names is neither, nor is cgmanalysis's id over two dates.
    """
    if column.filled.mean() > 0.9:
        return True
    filled = column.codes[column.filled]
    is_once_each = len(pd.unique(filled)) == len(filled)
    return bool(column.filled[0] and column.filled[3:].any() and is_once_each)


def _describe(number: int, own_id: str, times: Times) -> str:
    first, last = np.array([times.min(), times.max()]).astype("datetime64[D]")
    called = f", id {own_id[:40]}" if own_id else ""
    return f"person {number}{called} ({count(len(times), 'reading')}, {first} to {last})"


def _names_people(column: Column, rows: Indices, times: Times) -> bool:
    if not is_about_people(column.heading):
        return False
    people = len(_members(column, rows))
    if people < 2 or not _BARE_ID.fullmatch(column.heading):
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
