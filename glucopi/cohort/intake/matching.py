"""Pair the rows of a list with recordings: files by their path, and a table's people by id."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from glucopi.cohort.intake.paths import file_name, fitting_files, path_of
from glucopi.cohort.intake.subjects import Person, Subject
from glucopi.common.wording import name_some
from glucopi.readers import key_of

_Value = TypeVar("_Value")

_ALIKE = "Several files have this name. Give each its path, or zip the folders with the list."
_DISPUTED = (
    "The file is listed for another person or visit too. Correct the list, or give each row its "
    "days in the columns from and to."
)
_UNDATED = "It has no from and to, though the person's other visits do. Give it its days."


class Origin(NamedTuple):
    """Where a recording comes from.

    Attributes:
        own: What a table says of its person.
        is_whole_file: Whether that table holds nobody else. A list may then name it as a file.
    """

    file: str
    own: Subject | None = None
    is_whole_file: bool = False

    @property
    def name(self) -> str:
        """What tells it from every other recording, for people."""
        if self.own is None or self.is_whole_file or not self.own.id:
            return self.file
        return f"{self.file}: {', '.join(filter(None, (self.own.name, self.own.visit)))}"

    @property
    def identity(self) -> tuple[str, ...]:
        """The same for programs. It stays the same when the file is opened again."""
        if self.own is None or self.is_whole_file:
            return (self.file,)
        return self.file, *self.own.person, self.own.group, self.own.visit


class Claim(NamedTuple):
    """That the recording at a place is a subject's. One cut into visits has several claims."""

    place: int
    subject: Subject
    is_from_table: bool = False


@dataclass
class Matching:
    """The outcome of pairing.

    Attributes:
        missing: Each row that has no recording, and why.
        disputed: The files that some row names, but that none could be given.
    """

    claims: list[Claim] = field(default_factory=list)
    missing: list[tuple[Subject, str]] = field(default_factory=list)
    disputed: set[int] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)


def match(rows: Sequence[Subject], origins: Sequence[Origin], *, bare_names: bool) -> Matching:
    """Pair rows and recordings. A browser gives ``bare_names``, without their folders."""
    matching = Matching()
    tables = {file_name(one.file) for one in origins if one.own and not one.is_whole_file}
    no_single_file = {"", *tables}
    rows_naming_a_file = {
        at: row for at, row in enumerate(rows) if file_name(row.file) not in no_single_file
    }
    people = _table_people(origins, rows, are_files_listed=bool(rows_naming_a_file))
    files = {
        place: origin.file
        for place, origin in enumerate(origins)
        if place not in people and (origin.own is None or origin.is_whole_file)
    }
    files_by_path = fitting_files(rows_naming_a_file.values(), files, bare_names=bare_names)

    rows_used_by_tables = _match_people(matching, rows, people)
    rows_for_files = []
    for at, row in enumerate(rows):
        is_spare = at not in rows_used_by_tables
        if at in rows_naming_a_file and (is_spare or files_by_path[path_of(row)]):
            rows_for_files.append(row)
        elif is_spare:
            matching.missing.append((row, "No table has readings of this subject."))
    _match_files(matching, rows_for_files, files_by_path, origins)
    return matching


def _table_people(
    origins: Sequence[Origin], rows: Sequence[Subject], *, are_files_listed: bool
) -> dict[int, Subject]:
    """Choose the recordings that go by a table's id.

    A file of one person does so only if it gives a group or a visit, or its id is known elsewhere.
    Its column of ids may just as well number the sensor.
    """
    known = {row.key for row in rows}
    known |= {one.own.key for one in origins if one.own and not one.is_whole_file}
    people = {}
    for place, (file, own, is_whole_file) in enumerate(origins):
        if own is None or not own.id:
            continue
        says_enough = bool(own.group or own.visit or own.key in known)
        if not is_whole_file or (says_enough and not are_files_listed):
            people[place] = replace(own, file=file)
    return people


def _match_people(
    matching: Matching, rows: Sequence[Subject], people: Mapping[int, Subject]
) -> set[int]:
    """Add what the list says to what the tables do. Return the places of the rows used."""
    rows_of = defaultdict(list)
    for place, row in enumerate(rows):
        rows_of[row.key].append(place)
    used: set[int] = set()
    overruled, unlisted = {}, {}
    for place, own in people.items():
        # A list may give someone who was renamed either their id or their number.
        places = _rows_about(own, rows, rows_of[own.key] or rows_of[key_of(own.id)])
        used.update(places)
        own_rows = [rows[at] for at in places]
        if not own.visit:
            matching.missing += [(row, _UNDATED) for row in _visits_without_days(own_rows)]
        for subject in _with_rows(own, own_rows):
            matching.claims.append(Claim(place, subject, is_from_table=True))
            if own.group not in ("", subject.group):
                overruled[own.person] = own.name
        if rows and not places and not own.group:
            unlisted[own.person] = own.name
    matching.notes += name_some("The list has no row for {}", "subject", [*unlisted.values()])
    matching.notes += name_some(
        "The list's group goes before the table's for {}", "subject", [*overruled.values()]
    )
    return used


def _rows_about(own: Subject, rows: Sequence[Subject], places: list[int]) -> list[int]:
    """Choose among the rows with a person's id: those that name the table, or else no file."""

    def agrees(row: Subject) -> bool:
        pairs = [
            (row.study.casefold(), own.study.casefold()),
            (row.site, own.site),
            (row.visit, own.visit),
        ]
        return all(one == other or "" in (one, other) for one, other in pairs)

    fitting = [at for at in places if agrees(rows[at])]
    naming = [at for at in fitting if file_name(rows[at].file) == file_name(own.file)]
    return naming or [at for at in fitting if not rows[at].file] or fitting


def _with_rows(own: Subject, rows: Sequence[Subject]) -> list[Subject]:
    """Make a subject for each visit's days that the rows give, or else one of them all."""
    dated_visits = dict.fromkeys((row.visit, row.days) for row in rows if any(row.days))
    if not dated_visits:
        return [_merged(own, rows)]
    subjects = []
    for visit, days in dated_visits:
        dated = [row for row in rows if (row.visit, row.days) == (visit, days)]
        general = [row for row in rows if not any(row.days) and row.visit in ("", visit)]
        subjects.append(replace(_merged(own, [*general, *dated]), days=days))
    return subjects


def _visits_without_days(rows: Sequence[Subject]) -> list[Subject]:
    """Find a person's visits that cannot be cut from their readings, where others are."""
    dated = {row.visit for row in rows if any(row.days)}
    return [row for row in rows if dated and row.visit and row.visit not in dated]


def _merged(own: Subject, rows: Sequence[Subject]) -> Subject:
    """Add what some rows say to what a table does. Where the rows disagree, none is guessed."""
    return replace(
        own,
        study=own.study or agreed(row.study for row in rows) or "",
        site=own.site or agreed(row.site for row in rows) or "",
        group=agreed(row.group for row in rows) or own.group,
        visit=own.visit or agreed(row.visit for row in rows) or "",
        patient=agreed(row.patient for row in rows) or own.patient,
        numbers={**own.numbers, **agreed_cells([row.numbers for row in rows])},
        texts={**own.texts, **agreed_cells([row.texts for row in rows])},
    )


def agreed(values: Iterable[_Value | None]) -> _Value | None:
    """Return the one value that is given; None if there is none, or several."""
    distinct = {value for value in values if value not in ("", None)}
    return distinct.pop() if len(distinct) == 1 else None


def agreed_cells(rows: Sequence[Mapping[str, _Value]]) -> dict[str, _Value]:
    """Return the cell of each column on which some rows agree."""
    columns = dict.fromkeys(column for row in rows for column in row)
    cells = {column: agreed(row.get(column) for row in rows) for column in columns}
    return {column: cell for column, cell in cells.items() if cell is not None}


def _match_files(
    matching: Matching,
    rows: Sequence[Subject],
    fitting: Mapping[str, list[int]],
    origins: Sequence[Origin],
) -> None:
    """Give each row its file, where there is just one that it can mean."""
    wanted = Counter(place for places in fitting.values() for place in places)
    rivals = defaultdict(list)
    for row in rows:
        places = fitting[path_of(row)]
        if len(places) == 1 and wanted[places[0]] == 1:
            rivals[places[0], row.days].append(row)
        else:
            matching.missing.append((row, _ALIKE if places else "There is no such file."))
            matching.disputed.update(places)

    has_own_file = {(own[0].person, own[0].visit) for own in rivals.values() if len(own) == 1}
    doubled = []
    for (place, _), own in rivals.items():
        winner, losers = _settle(own, has_own_file)
        matching.missing += [(row, _DISPUTED) for row in losers]
        if winner is None:
            matching.disputed.add(place)
            continue
        matching.claims.append(Claim(place, _with_own_labels(winner, origins[place])))
        if len(own) > 1 and not losers:
            doubled.append(winner.file)
    matching.notes += name_some("Counted once, though listed twice, {}", "file", doubled)


def _settle(
    rows: Sequence[Subject], has_own_file: set[tuple[Person, str]]
) -> tuple[Subject | None, list[Subject]]:
    """Choose among the rows that name the same days of one file, whatever their order.

    Copies of a row count once. Of rows that differ, the only one without another file wins.
    """
    by_visit = defaultdict(list)
    for row in rows:
        by_visit[row.person, row.visit].append(row)
    contenders = list(by_visit)
    if len(contenders) > 1:
        contenders = [visit for visit in contenders if visit not in has_own_file]
    if len(contenders) != 1:
        return None, list(rows)
    copies = by_visit.pop(contenders[0])
    losers = [row for others in by_visit.values() for row in others]
    return _merged(copies[0], copies), losers


def _with_own_labels(row: Subject, origin: Origin) -> Subject:
    """Fill in a group or a visit that a file gives and its row does not."""
    own = origin.own or row
    return replace(
        row, file=origin.file, group=row.group or own.group, visit=row.visit or own.visit
    )
