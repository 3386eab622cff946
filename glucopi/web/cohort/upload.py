"""Take what is dropped on the Cohort page: a recording, a subjects.csv, or a zip of them."""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath

from glucopi import saved
from glucopi.analysis import open_window
from glucopi.cohort import SubjectList, is_recording, measure, naming
from glucopi.cohort.subjects import SUBJECT_LIST, list_in_zip, match_files, read_subjects, within
from glucopi.common.errors import AmbiguousFileError, GlucopiError, ReadError
from glucopi.finding import data_cautions
from glucopi.readers import READ_OPTIONS, TOO_LARGE, zip_names
from glucopi.readers.containers.archive import open_zip, path_of, unpack, visible_members
from glucopi.readers.containers.workbook import is_workbook
from glucopi.web import uploads, workers
from glucopi.web.cohort.state import Cohort, Labels, add_files, relabel
from glucopi.web.faults import log_unexpected
from glucopi.web.state.patient import Patient
from glucopi.web.state.tab import Tab
from glucopi.web.state.workspace import CohortFile

_Placed = tuple[CohortFile, Patient | None]

_LONGEST_NAME = 400
_MOST_ROWS = 5000
_BATCH_SECONDS = 2.0
_FAILED = "glucopi failed on this file. Export it again, and report the fault if it persists."
_UNANSWERED = "The file can be read in more than one way. Add it again and answer the question."
_REANALYSED = "For the map and the comparison, its readings were re-analysed."
_HAND_PICKED = "Its peaks were picked by hand. The delay score rests on all peaks, not on those."


def receive(tab: Tab, content: bytes, details: Mapping[str, str]) -> dict[str, object]:
    """Take one upload, and return what the reply adds to the status.

    A zip of recordings is taken a few seconds' worth at a time, so that it shows progress and can
    be cancelled. Its bytes are not kept: the browser sends it again, ``from`` the reply's ``next``.
    """
    name = _clean(details.get("name", ""))
    options = {option: details[option] for option in READ_OPTIONS if option in details}
    if "from" in details:
        return _take_batch(tab, name, content, details, options)
    if (subjects := _subjects_in(name, content)) is not None:
        _adopt(tab, subjects)
        return _progress(0, _recordings_in(content))
    try:
        add_files(tab, [_place(name, content, options)])
    except AmbiguousFileError as question:
        if question.option != "sheet" or not (members := _recordings_in(content)):
            raise
        return _progress(0, members)
    return {}


def list_unread(tab: Tab, file: str, reason: str) -> str:
    """List a file that the browser did not send, or whose question was not answered."""
    reasons = {
        "size": TOO_LARGE
        if file[-4:].lower() != ".zip"
        else "The zip is larger than 50 MB. Unpack it, and drop its files here.",
        "unreadable": "The browser cannot read this. If it is a folder, add the files inside it.",
    }
    add_files(tab, [(CohortFile(_clean(file), error=reasons.get(reason, _UNANSWERED)), None)])
    return ""


def _subjects_in(name: str, content: bytes) -> SubjectList | None:
    """Read the list that a file is, or that a zip holds; None for any other file."""
    path, members = PurePosixPath(name.lower()), []
    with suppress(ReadError):  # a damaged zip is listed with the other files that fail
        members = zip_names(content)
    with naming(name):
        if listed := list_in_zip(members):
            with open_zip(content) as archive:
                member = next(one for one in archive.infolist() if path_of(one) == listed)
                content = unpack(archive, member)
            with naming(listed):
                return within(PurePosixPath(name, listed.lstrip("/")).parent, _read_list(content))
        if path.name == SUBJECT_LIST:
            return _read_list(content)
    if "subjects" in path.stem:  # such as "subjects (1).csv" or "subjects.xlsx"
        with suppress(ReadError):
            return _read_list(content)
    return None


def _read_list(content: bytes) -> SubjectList:
    if not 0 < len((subjects := read_subjects(content)).rows) <= _MOST_ROWS:
        raise ReadError(f"The list needs 1 to {_MOST_ROWS:,} rows. Give one for each recording.")
    return subjects


def _adopt(tab: Tab, subjects: SubjectList) -> None:
    """Use a new list. An earlier one's rows stay for the files that the new one leaves out."""

    def change(cohort: Cohort) -> Labels:
        covered = match_files(subjects.rows, [file.name for file in cohort.files]).rows
        kept = (row for at, row in cohort.matching.rows.items() if at not in covered)
        return replace(cohort.labels, subjects=subjects._replace(rows=(*kept, *subjects.rows)))

    relabel(tab, change)


def _recordings_in(content: bytes) -> list[str]:
    return [] if is_workbook(content) else [*filter(is_recording, zip_names(content))]


def _take_batch(
    tab: Tab, name: str, content: bytes, details: Mapping[str, str], options: Mapping[str, str]
) -> dict[str, object]:
    paths, placed, began = _recordings_in(content), list[_Placed](), time.monotonic()
    if not (details["from"].isdecimal() and len(details["from"]) < 9 and paths):
        raise GlucopiError("The upload lost its place in the zip. Drop the zip here again.")
    first = int(details["from"])
    with open_zip(content) as archive:
        members = [one for one in visible_members(archive) if is_recording(path_of(one))]
        for member in members[first:]:
            path = _clean(f"{name}/{path_of(member).lstrip('/')}")
            try:
                # An answer is about the first file of a batch alone.
                placed.append(_place(path, unpack(archive, member), {} if placed else options))
            except AmbiguousFileError as asked:
                if placed:
                    break
                if "unanswered" not in details:
                    question = f"{path_of(member)}: {asked.question}"
                    raise AmbiguousFileError(question, asked.option, asked.choices) from None
                placed.append((CohortFile(path, error=_UNANSWERED), None))
            except ReadError as error:
                placed.append((CohortFile(path, error=str(error)), None))
            if time.monotonic() - began > _BATCH_SECONDS:
                break
    add_files(tab, placed)
    return _progress(first + len(placed), paths)


def _progress(done: int, paths: list[str]) -> dict[str, object]:
    return {"next": done, "total": len(paths)} if done < len(paths) else {}


def _place(name: str, content: bytes, options: Mapping[str, str]) -> _Placed:
    """Analyse one file. One that fails is listed with its reason."""
    try:
        patient, earlier = _open(content, options)
        period = patient.period
        notes = (
            *data_cautions(period),
            *([_REANALYSED] if earlier else [_HAND_PICKED] * patient.hand_picked),
            *period.metrics.caveats,
            *period.recording.notices,
        )
        return CohortFile(name, measure(period), earlier, notes), patient
    except AmbiguousFileError:
        raise
    except GlucopiError as error:
        return CohortFile(name, error=str(error)), None
    except Exception as error:  # one file must not cost the rest their results
        log_unexpected(error)
        return CohortFile(name, error=_FAILED), None


def _open(content: bytes, options: Mapping[str, str]) -> tuple[Patient, str]:
    """Make a file's patient, for the tab's reference. Also return any verdict of release 0.1."""
    if saved.is_saved(content):
        analysis = saved.load(content)
        earlier = analysis.placement.verdict if analysis.period.by_earlier_method else ""
        return replace(uploads.resume(analysis), saved_reference=None), earlier
    period = open_window(workers.read(content, **options))
    # Only the window is kept, so that hundreds of multi-year exports fit in one tab.
    return uploads.begin(period.recording, period), ""


def _clean(name: str) -> str:
    return name.encode(errors="replace").decode()[:_LONGEST_NAME]
