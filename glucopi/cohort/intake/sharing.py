"""What one of a person's rows says often holds for their other rows too."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from glucopi.cohort.intake.matching import agreed, agreed_cells
from glucopi.cohort.intake.subjects import Person, Subject

_Value = TypeVar("_Value")


def share_within_people(subjects: Sequence[Subject], rows: Sequence[Subject]) -> list[Subject]:
    """Fill in each subject's blanks from all that the subjects and a list say of that person.

    A column that differs between anyone's visits belongs to the visit, so it is filled in only from
    rows of the same visit.
    """
    everyone = [*subjects, *rows]
    of_person: dict[Person, list[Subject]] = defaultdict(list)
    of_visit: dict[tuple[Person, str], list[Subject]] = defaultdict(list)
    for row in everyone:
        of_person[row.person].append(row)
        of_visit[row.person, row.visit].append(row)
    by_visit = {column for own in of_person.values() for column in _differing_by_visit(own)}

    study_spellings: dict[str, str] = {}
    for study in sorted({row.study for row in everyone}):
        study_spellings.setdefault(study.casefold(), study)
    shared = {person: _in_common(own, by_visit) for person, own in of_person.items()}

    filled = []
    for subject in subjects:
        person, same_visit = shared[subject.person], of_visit[subject.person, subject.visit]
        numbers = agreed_cells([row.numbers for row in same_visit])
        texts = agreed_cells([row.texts for row in same_visit])
        filled.append(
            replace(
                subject,
                id=subject.id if subject.hidden_key else person.id,
                study=study_spellings[subject.study.casefold()],
                group=subject.group or person.group,
                patient=subject.patient or person.patient,
                numbers={**person.numbers, **numbers, **subject.numbers},
                texts={**person.texts, **texts, **subject.texts},
            )
        )
    return filled


def with_sites_filled(subjects: Sequence[Subject]) -> list[Subject]:
    """Give an id's rows that lack a site the one site of its other rows.

    Rows of the same visit stay apart, as they may be of two people.
    """
    if not any(subject.site for subject in subjects):
        return list(subjects)  # most studies have no sites, and copying every row is slow
    of_id = defaultdict(list)
    for subject in subjects:
        of_id[subject.study.casefold(), subject.key].append(subject)
    site_of = {}
    for own_id, rows in of_id.items():
        visits_with_site = {row.visit for row in rows if row.site}
        if visits_with_site.isdisjoint(row.visit for row in rows if not row.site):
            site_of[own_id] = agreed(row.site for row in rows) or ""
    return [
        replace(one, site=one.site or site_of.get((one.study.casefold(), one.key), ""))
        for one in subjects
    ]


def _differing_by_visit(rows: Sequence[Subject]) -> list[str]:
    """List the columns in which one person's visits differ."""
    values, visits = defaultdict(set), defaultdict(set)
    for row in rows:
        cells: dict[str, float | str] = {**row.numbers, **row.texts}
        for column, value in cells.items():
            values[column].add(value)
            visits[column].add(row.visit)
    return [column for column in values if len(values[column]) > 1 and len(visits[column]) > 1]


def _in_common(rows: Sequence[Subject], by_visit: set[str]) -> Subject:
    """Return what a person's rows agree on. Their id is spelt alike, whatever the rows' order."""

    def of_the_person(cells: Mapping[str, _Value]) -> dict[str, _Value]:
        return {column: cell for column, cell in cells.items() if column not in by_visit}

    return Subject(
        file="",
        id=min(row.id for row in rows),
        group=agreed(row.group for row in rows) or "",
        patient=agreed(row.patient for row in rows),
        numbers=of_the_person(agreed_cells([row.numbers for row in rows])),
        texts=of_the_person(agreed_cells([row.texts for row in rows])),
    )
