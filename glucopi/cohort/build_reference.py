"""Build a reference from a study's recordings, by the pipeline and defaults of a patient."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from glucopi.analysis import analyze_period, require_suggestion, score_anew
from glucopi.cohort.intake import (
    EVERYONE,
    SUBJECT_LIST,
    Choices,
    Cut,
    Measured,
    find_copies,
    make_design,
    measure,
    people_notes,
    take_in,
)
from glucopi.common.errors import ReadError
from glucopi.common.wording import count
from glucopi.entrance import Opened
from glucopi.finding import with_suggestion
from glucopi.readers import Source
from glucopi.reference import HEALTHY, OWN_NAME, SIMULATED_STUDY, Person, Reference
from glucopi.saved import Saved


class Built(NamedTuple):
    """A reference, why anyone was left out of it, and what else its maker should know."""

    reference: Reference
    left_out: list[str]
    notes: list[str]


class _Fitted(NamedTuple):
    """A recording's figures, and a person made of it who has no id or group yet."""

    measured: Measured
    person: Person


def build_reference(source: Source, studies: Collection[str] = ()) -> Built:
    """Fit one recording of each person: the one by which a comparison would count them."""
    choices = Choices(studies=tuple(studies))
    enrolment = take_in(source, _fit, choices, parallel=True)
    if not (enrolment.entries or enrolment.missing):
        raise ReadError("There are no recordings here. Give a folder of CGM exports.")
    design = make_design(enrolment.keeping(lambda fitted: fitted.measured), choices)
    left_out = [*design.left_out]
    left_out += dict.fromkeys(
        f"{row.subject.id}: {row.reason}" for row in design.having("no group")
    )

    members = sorted(design.members, key=lambda member: member.entry)
    copies, people = find_copies([member.first for member in members]), []
    for at, member in enumerate(members):
        entry, subject = enrolment.entries[member.entry], member.subject
        if at in copies:
            original = enrolment.entries[members[copies[at]].entry]
            left_out.append(f"{entry.name}: It has the same readings as {original.name}.")
        elif entry.outcome:
            # Someone who is on no list is numbered, so that no file's name reaches the table.
            own_id = subject.name if entry.has_id else str(member.entry + 1)
            study = SIMULATED_STUDY if member.first.simulated else subject.study
            group = HEALTHY if design.groups == [EVERYONE] else subject.group
            people.append(replace(entry.outcome.person, id=own_id, study=study, group=group))

    notes = people_notes(design)
    if design.groups == [EVERYONE]:
        notes.append(
            f"Nobody has a group, so all {count(len(people), 'recording')} are taken as healthy. "
            f"If some are not, say so in a {SUBJECT_LIST} with the columns file, subject and "
            "group."
        )
    return Built(Reference(OWN_NAME, tuple(people)), left_out, notes)


def _fit(opened: Opened, cut: Cut) -> _Fitted:
    period = cut.score(opened)
    # A saved analysis holds the fits of the release that saved it.
    period = score_anew(period) if isinstance(opened, Saved) else with_suggestion(period)
    analysis = analyze_period(period, require_suggestion(period), None)
    fit, average = analysis.fit, analysis.representative
    assert fit
    assert average
    person = Person(
        id="",
        study="",
        group="",
        p_indicator=fit.p_indicator,
        i_indicator=fit.i_indicator,
        mismatch=fit.mismatch,
        sigma_mmol_l=analysis.sigma_mmol_l,
        parameters=fit.parameters,
        peak_mmol_l=tuple(average.glucose_mmol_l.tolist()),
        delay_point=period.score.point if period.score else None,
        delay_peaks=period.score.peaks if period.score else None,
        typical_peak=period.typical_peak,
        gain=period.gain.gain if period.gain else None,
    )
    return _Fitted(measure(period), person)
