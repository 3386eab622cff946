"""A study in one call: its groups compared, or a row for each recording."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from glucopi.analysis import why_no_peak
from glucopi.cohort.comparison import EVERYONE, Comparison, compare_members, order_groups
from glucopi.cohort.measures import Measured, measure
from glucopi.cohort.people import gather
from glucopi.cohort.study import Study, take_in
from glucopi.cohort.subjects import SUBJECT_LIST, Subject, as_group, order_visits
from glucopi.common.errors import ReadError
from glucopi.finding import Finding
from glucopi.readers import Source
from glucopi.reference import HEALTHY, Reference, checked_reference
from glucopi.saved.files import Opened, period_of
from glucopi.summary import FINDING_COLUMNS, PATIENT_COLUMNS, Summary, finding_row


def compare(
    folder: Source,
    *,
    control: str = HEALTHY,
    studies: Collection[str] = (),
    reference: Reference | None = None,
    read_options: Mapping[str, str] | None = None,
    parallel: bool = False,
    subjects: Source | None = None,
) -> Comparison:
    """Compare each group of a study with the control group, and each visit with the first.

    Args:
        folder: A folder or a zip of recordings with their subjects.csv; or one table of everyone's
            readings, as a file or a DataFrame.
        control: The group that the others are set against.
        studies: Take only these of the list's studies. By default, all.
        reference: Whose limits give the verdicts. By default, the built-in reference.
        read_options: Options of ``glucopi.read``, for every file.
        parallel: Use every core, and show progress. A script must then keep its work under
            ``if __name__ == "__main__":``, because each worker imports it.
        subjects: The list of subjects, as a file or a DataFrame, in place of a subjects.csv.

    Raises:
        GlucopiError: The list cannot be read, or nobody is in the control group.
    """
    reference, control = checked_reference(reference), as_group(control)
    study = take_in(
        folder,
        _measure,
        subjects=subjects,
        studies=studies,
        options=read_options,
        parallel=parallel,
        check=partial(_check_groups, control),
    )
    if not (study.has_list or any(entry.has_id for entry in study.entries)):
        failed = f" {study.left_out[0]}" if len(study.entries) == len(study.left_out) == 1 else ""
        raise ReadError(
            f"There is no {SUBJECT_LIST} here. Give a folder or a zip that holds the recordings "
            "and that list of them, with the columns file, subject and group; or one table of "
            f"everyone, with the columns id, time and glucose.{failed}"
        )
    return compare_study(study, control, reference)


def compare_study(study: Study[Measured], control: str, reference: Reference) -> Comparison:
    """Compare a study that has been taken in."""
    entries = study.taken
    if not any(entry.subject.group for entry in entries):
        entries = [replace(one, subject=replace(one.subject, group=EVERYONE)) for one in entries]
    readable = [(entry.subject, entry.outcome) for entry in entries if entry.outcome]
    lost = {entry.subject.group for entry in entries} - {row.group for row, _ in readable}
    if study.left_out and (control in lost or not readable):
        who = f" of the group {control!r}" * (control in lost)
        raise ReadError(f"No recording{who} could be read. {study.left_out[0]}")
    members, notes = gather(readable, study.visits)
    order_groups([row for row, _ in readable], control, study.visits)
    comparison = compare_members(
        members, control, reference, [*study.problems, *notes], study.visits
    )
    return replace(comparison, left_out=study.left_out)


def tabulate(
    study: Source,
    *,
    subjects: Source | None = None,
    reference: Reference | None = None,
    read_options: Mapping[str, str] | None = None,
    parallel: bool = False,
) -> pd.DataFrame:
    """Return a row for each recording of a study: whose it is, the panel's numbers, the metrics.

    The arguments are those of ``compare``, but no list is needed. A recording with no usable peak
    keeps its metrics, one that cannot be read keeps its row, and ``error`` says why.
    """
    work = partial(_describe, checked_reference(reference))
    taken = take_in(study, work, subjects=subjects, options=read_options, parallel=parallel)
    rows = [
        {
            **entry.subject.numbers,
            **_whose(entry.subject),
            "error": entry.error,
            **(entry.outcome or {}),
        }
        for entry in taken.entries
    ]
    rows += [{**_whose(row), "error": why} for row, why in taken.missing]
    numbers = dict.fromkeys(name for entry in taken.entries for name in entry.subject.numbers)
    figures = [column for column in FINDING_COLUMNS if column not in PATIENT_COLUMNS]
    columns = ["subject", "group", "visit", *figures, "study", "file", "error", *numbers]
    columns += PATIENT_COLUMNS
    return pd.DataFrame(rows, columns=list(dict.fromkeys(columns)))


def _check_groups(control: str, rows: Sequence[Subject]) -> None:
    """Say that a name is wrong before the wait, not after it."""
    if any(row.group for row in rows):
        order_groups(rows, control, order_visits(rows))


def _measure(opened: Opened) -> Measured:
    return measure(period_of(opened))


def _describe(reference: Reference, opened: Opened) -> Summary:
    period = period_of(opened).as_of_today()
    error = "" if period.score else why_no_peak(period)
    return finding_row(Finding(period, reference)) | {"error": error}


def _whose(row: Subject) -> Summary:
    return {
        "subject": row.id,
        "group": row.group,
        "visit": row.visit,
        "study": row.study,
        "file": row.file,
    }
