"""Work on many recordings, and print each one's result as text, JSON or CSV."""

import glob
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TypeAlias

from tqdm import tqdm

from glucopi.cli.printing import print_remarks, print_result
from glucopi.cli.text import Description
from glucopi.cohort import intake
from glucopi.common.csv_text import csv_line
from glucopi.common.parallel import explain, map_with_progress
from glucopi.entrance import Opened, open_file
from glucopi.metrics import PatientKind
from glucopi.readers import MAX_BYTES, STUDY_BYTES, read, read_bytes

_EXPANDS_WILDCARDS = os.name == "nt"


@dataclass(frozen=True)
class Result:
    """What came of one recording, in the form that was asked for.

    Attributes:
        values: Its JSON keys or CSV columns.
        description: The same for people.
        error: What went wrong. A recording with no usable peak has an error and a result.
    """

    values: Mapping[str, object] = field(default_factory=dict)
    description: Description | None = None
    error: str = ""


Whose: TypeAlias = dict[str, str | None]
"""A recording's file and any labels that a table gives it, under their published names."""
Work: TypeAlias = Callable[[Opened, PatientKind | None], Result]
"""Is given a recording, and who its table says the patient is."""
Printer: TypeAlias = Callable[[Whose, Result], None]


def for_each_file(
    work: Work, files: list[str], options: Mapping[str, str]
) -> Iterator[tuple[Whose, Result]]:
    """Work on each file, on every core."""
    return map_with_progress(partial(_attempt, work, options), _expand(files))


def for_each_person(
    work: Work, files: list[str], options: Mapping[str, str]
) -> Iterator[tuple[Whose, Result]]:
    """Work on each person and visit of some tables. No list is used."""
    items = [intake.Item(intake.Origin(file), Path(file)) for file in _expand(files)]
    enrolment = intake.take_in(
        intake.Bundle(items),
        partial(_for_its_patient, work),
        intake.Choices(),
        subjects=intake.SubjectList(),
        options=options,
        parallel=True,
    )
    unlabelled = [entry for entry in enrolment.entries if entry.why_left_out]
    print_remarks([f"{entry.name}: {entry.why_left_out}" for entry in unlabelled], enrolment.notes)
    for entry in sorted(enrolment.entries, key=lambda entry: entry.places):
        if not entry.why_left_out:
            yield _whose(entry), entry.outcome or Result(error=entry.error)


def print_each(results: Iterable[tuple[Whose, Result]], printer: Printer) -> int:
    """Print the results as they come. Return the exit status, which is 1 if any has an error."""
    status = 0
    for whose, result in results:
        with tqdm.external_write_mode(file=sys.stderr):
            printer(whose, result)
        if result.error:
            status = 1
    return status


def print_text(whose: Whose, result: Result) -> None:
    """Print a result for people, and its error on standard error."""
    labels = [whose.get(label) for label in ("file", "subject", "site", "visit")]
    title = ", ".join(filter(None, labels))
    if result.description:
        print_result(result.description.under(title))
    if result.error:
        print(f"{title}: {result.error}", file=sys.stderr)


def print_json(whose: Whose, result: Result) -> None:
    """Print a result as one line of JSON."""
    print_result(json.dumps(_all_values(whose, result)))


def print_csv(columns: Sequence[str], whose: Whose, result: Result) -> None:
    """Print a result as one line of CSV."""
    values = _all_values(whose, result)
    print_result(csv_line(values.get(column) for column in columns), end="")


def _all_values(whose: Whose, result: Result) -> dict[str, object]:
    error = {"error": result.error} if result.error else {}
    return {**whose, **result.values, **error}


def _attempt(work: Work, options: Mapping[str, str], file: str) -> tuple[Whose, Result]:
    whose: Whose = {"file": file}
    most_bytes = MAX_BYTES
    if "subject" in options:
        whose["subject"], most_bytes = options["subject"], STUDY_BYTES
    try:
        return whose, work(open_file(read_bytes(file, most_bytes), partial(read, **options)), None)
    except Exception as error:  # one file must not cost the rest their results
        return whose, Result(error=explain(error))


def _for_its_patient(work: Work, opened: Opened, cut: intake.Cut) -> Result:
    """Take only the patient from a table. The command's flags give the days."""
    return work(opened, cut.patient)


def _whose(entry: intake.Entry[Result]) -> Whose:
    subject = entry.subject
    whose: Whose = {"file": subject.file, "subject": subject.id if entry.has_id else None}
    for label in ("study", "group", "visit", "site"):
        if getattr(subject, label):
            whose[label] = getattr(subject, label)
    return whose


def _expand(files: list[str]) -> list[str]:
    """Expand wildcards on Windows, whose shells leave that to the program."""
    if not _EXPANDS_WILDCARDS:
        return files
    # Only * and ? are wildcards there. Brackets are common in names, as in export[1].csv.
    found = (sorted(glob.glob(file.replace("[", "[[]"))) or [file] for file in files)  # noqa: PTH207
    return [match for matches in found for match in matches]
