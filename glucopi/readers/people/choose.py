"""Notice that a table holds several people, and take the rows of the one who is asked for."""

from dataclasses import replace

import numpy as np
import pandas as pd

from glucopi.common.arrays import Floats, Indices, Times
from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.common.wording import count
from glucopi.readers.cells.table import Codes, Column
from glucopi.readers.cells.vocabulary import fold_heading
from glucopi.readers.layout import Layout
from glucopi.readers.merge.clock import ZONE_HEADING
from glucopi.readers.people.headings import BARE_ID, holds_names, is_about_people
from glucopi.readers.people.owners import Owners, find_owners

_MOST_CHOICES = 60


def find_people(layout: Layout, rows: Indices, times: Times, numbers: Floats) -> Owners | None:
    """Say whose each row is, if ``rows`` belong to more than one person."""
    known = [layout.time, layout.clock, layout.glucose, layout.row_number, *layout.devices]
    taken = {column.position for column in known if column}
    others = [c for c in layout.table.columns if len(c.labels) > 1 and c.position not in taken]
    if layout.source:  # a vendor's other entries have names too, such as those of foods
        others = [column for column in others if column.filled[rows].any()]

    by_heading = [find_owners([layout.table], [c]) for c in others if is_about_people(c.heading)]
    named = [owners for owners in by_heading if _are_several(owners, rows, times)]
    if named:
        return max(named, key=lambda owners: len(_members(owners, rows)))

    column = None
    if layout.format != "table":
        column = _pasted_exports(layout, rows)
    elif not layout.source:
        others = [column for column in others if not ZONE_HEADING.search(column.heading)]
        column = next((c for c in others if _parts_traces(c.codes[rows], times, numbers)), None)
    if column is None:
        return None
    # Nobody is named here, so a blank is one more trace.
    numbered = replace(column, labels=[str(code) for code in range(len(column.labels))])
    return Owners(numbered, {}, column.codes.astype(np.intp))


def rows_of_person(owners: Owners, rows: Indices, times: Times, person: int | None) -> Indices:
    """Return the table's rows of the chosen person, given the rows and times of all readings."""
    members = _members(owners, rows)
    if person is None and len(members) <= _MOST_CHOICES:
        choices = {
            str(number): _describe(number, owners, member, times[owners.numbers[rows] == member])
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
    return np.flatnonzero(owners.numbers == members[person - 1])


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


def _members(owners: Owners, rows: Indices) -> Indices:
    """List the people who have any of some rows, in order of appearance."""
    return pd.unique(owners.numbers[rows[owners.ids.filled[rows]]])


def _describe(number: int, owners: Owners, member: int, times: Times) -> str:
    ids, called = owners.ids, ""
    if is_about_people(ids.heading) and not holds_names(ids.heading, ids.labels):
        first_row = np.argmax(owners.numbers == member)
        called = f", id {ids.labels[ids.codes[first_row]][:40]}"
    first, last = np.array([times.min(), times.max()]).astype("datetime64[D]")
    return f"person {number}{called} ({count(len(times), 'reading')}, {first} to {last})"


def _are_several(owners: Owners, rows: Indices, times: Times) -> bool:
    people = len(_members(owners, rows))
    if people < 2 or not BARE_ID.fullmatch(owners.ids.heading):
        return people > 1
    # An id that numbers the rows has one time each.
    entries = pd.DataFrame({"id": owners.numbers[rows], "time": times}).drop_duplicates()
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
