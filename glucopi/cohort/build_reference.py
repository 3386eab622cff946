"""Build a reference from a study's recordings, by the pipeline and defaults of a patient."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from glucopi.analysis import analyze
from glucopi.cohort.measures import Measured, find_copies, measure
from glucopi.cohort.people import gather
from glucopi.cohort.study import take_in
from glucopi.cohort.subjects import SUBJECT_LIST
from glucopi.common.errors import ReadError
from glucopi.common.wording import count
from glucopi.readers import Source
from glucopi.reference import HEALTHY, OWN_NAME, SIMULATED_STUDY, Person, Reference
from glucopi.saved import Saved
from glucopi.saved.files import Opened


class Built(NamedTuple):
    """A reference, why anyone was left out of it, and what else its maker should know."""

    reference: Reference
    left_out: list[str]
    notes: list[str]


def build_reference(source: Source, studies: Collection[str] = ()) -> Built:
    """Fit each person's first recording."""
    study = take_in(source, _fit, studies=studies, parallel=True)
    if not (study.taken or study.missing):
        raise ReadError("There are no recordings here. Give a folder of CGM exports.")
    has_groups = any(entry.subject.group for entry in study.taken)
    notes, left_out, fitted, rows = [*study.notes], [*study.left_out], {}, []
    for number, entry in enumerate(study.taken, start=1):
        # Someone who is on no list is numbered, so that no file's name reaches the table.
        subject = entry.subject if entry.has_id else replace(entry.subject, id=str(number))
        if entry.outcome:
            measured, person = entry.outcome
            fitted[id(measured)] = entry.name, person
            rows.append((subject if has_groups else replace(subject, group=HEALTHY), measured))
    by_person = {member.subject.person: member for member in gather(rows, study.visits)[0]}
    in_order = {row.person: row.id for row, _ in rows}
    left_out += [
        f"{name}: It has no group." for key, name in in_order.items() if key not in by_person
    ]
    members = [by_person[key] for key in in_order if key in by_person]
    copies, people = find_copies([member.first for member in members]), []
    for at, member in enumerate(members):
        (name, person), subject = fitted[id(member.first)], member.subject
        if at in copies:
            original = fitted[id(members[copies[at]].first)][0]
            left_out.append(f"{name}: It has the same readings as {original}.")
        else:
            own_study = SIMULATED_STUDY if member.first.simulated else subject.study
            people.append(replace(person, id=subject.id, study=own_study, group=subject.group))
    if not has_groups:
        notes.append(
            f"Nobody has a group, so all {count(len(people), 'recording')} are taken as healthy. "
            f"If some are not, say so in a {SUBJECT_LIST} with the columns file, subject and "
            "group."
        )
    return Built(Reference(OWN_NAME, tuple(people)), left_out, notes)


def _fit(opened: Opened) -> tuple[Measured, Person]:
    """Measure a recording, and make a person of it who has no name or group yet."""
    if isinstance(opened, Saved):
        kept = opened.analysis
        analysis = analyze(
            kept.recording, start=kept.window.first, end=kept.window.last, region=False
        )
    else:
        analysis = analyze(opened, region=False)
    fit, average, period = analysis.fit, analysis.representative, analysis.period
    assert fit
    assert average
    return measure(period), Person(
        *("", "", ""),
        *fit.point,
        mismatch=fit.mismatch,
        sigma_mmol_l=analysis.sigma_mmol_l,
        parameters=fit.parameters,
        peak_mmol_l=tuple(average.glucose_mmol_l.tolist()),
        delay_point=period.score.point if period.score else None,
        delay_peaks=period.score.peaks if period.score else None,
        typical_peak=period.typical_peak,
        gain=period.gain.gain if period.gain else None,
    )
