"""What each command does. Each returns the exit status."""

import glob
import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from tqdm import tqdm

from glucopi import saved
from glucopi.analysis import Analysis, why_no_peak
from glucopi.cli import text
from glucopi.cli.printing import print_result
from glucopi.cohort import api, intake
from glucopi.cohort.build_reference import build_reference
from glucopi.cohort.present import TABLES, report, table_csv
from glucopi.common.csv_text import csv_line
from glucopi.common.errors import GlucopiError
from glucopi.common.outputs import refuse_overwriting, write_whole
from glucopi.common.parallel import explain, map_with_progress
from glucopi.entrance import Opened, analysis_of, open_file, recording_of
from glucopi.examples import example_export
from glucopi.metrics import PatientKind
from glucopi.readers import MAX_BYTES, READ_OPTIONS, STUDY_BYTES, read, read_bytes
from glucopi.reference import FEWEST_HEALTHY, Reference, read_reference, write_reference
from glucopi.summary import Summary, csv_columns, summarize, summarize_recording, to_row

_WHOSE = ("subject", "study", "group", "visit")
_CSV_COLUMNS = csv_columns({"notices": ["saved", "error"]})
_CSV_COLUMNS_OF_PEOPLE = [*csv_columns({"notices": ["saved", "error"], "flags": _WHOSE}), "site"]
_STUDY_FILES = (*(f"{table}.csv" for table in TABLES), "methods.txt", "report.html")
_EXPANDS_WILDCARDS = os.name == "nt"


def serve(arguments: Namespace) -> int:
    """Start the web app."""
    # Imported here so that the other commands, and the package, stay free of the web libraries.
    from glucopi.web.server import run

    run(arguments.host, arguments.port, open_browser=not arguments.no_browser)
    return 0


def inspect(arguments: Namespace) -> int:
    """Say what each file holds."""
    describe = json.dumps if arguments.json else text.describe_recording
    return _print_each(_for_each_file(_inspect, arguments), describe, arguments)


def analyze(arguments: Namespace) -> int:
    """Analyse each file."""
    own_reference = _own_reference(arguments)
    describe: Callable[[Summary], str] = _as_text
    if arguments.json:
        describe = json.dumps
    elif arguments.csv:
        columns = _CSV_COLUMNS_OF_PEOPLE if arguments.all_people else _CSV_COLUMNS
        print_result(csv_line(columns), end="")
        describe = partial(_as_csv, columns)
    work = partial(_analyze, arguments, own_reference)
    if arguments.all_people:
        return _print_each(_for_each_person(work, arguments), describe, arguments)
    return _print_each(_for_each_file(work, arguments), describe, arguments)


def compare(arguments: Namespace) -> int:
    """Compare a study's groups and visits."""
    if arguments.output:
        inputs = filter(None, (arguments.folder, arguments.subjects, arguments.reference))
        _require_folder(arguments.output)
        refuse_overwriting([arguments.output / name for name in _STUDY_FILES], inputs)
    comparison = api.compare(
        arguments.folder,
        control=arguments.control,
        studies=arguments.study,
        reference=_own_reference(arguments),
        read_options=_read_options(arguments),
        parallel=True,
        subjects=arguments.subjects,
        baseline=arguments.baseline,
        patient=arguments.patient,
        all_days=arguments.all_days,
        min_days=arguments.min_days,
    )
    _print_remarks(comparison.left_out, report.cautions(comparison))
    if arguments.output:
        # An empty table is written too, so that none is left over from another run.
        texts = [table_csv(comparison, table) for table in TABLES]
        texts += [report.methods_file(comparison), comparison.to_html()]
        paths = [arguments.output / name for name in _STUDY_FILES]
        _write(dict(zip(paths, texts, strict=True)))

    if arguments.json or arguments.csv:
        print(text.describe_design(comparison), file=sys.stderr)
    if arguments.json:
        print_result("\n".join(map(json.dumps, comparison.summarize())))
    elif arguments.csv:
        print_result(table_csv(comparison, "groups"), end="")
    else:
        print_result(text.describe_comparison(comparison))
    return 1 if comparison.left_out else 0


def reference(arguments: Namespace) -> int:
    """Build a reference table."""
    if arguments.output:
        refuse_overwriting([arguments.output], [arguments.folder])
    built, failures, notes = build_reference(arguments.folder, arguments.study)
    _print_remarks(failures, notes)
    if not built.people:
        raise GlucopiError("No recording could be fitted, so no table was written. See why above.")
    healthy = len(built.healthy_scores)
    if healthy < FEWEST_HEALTHY:
        print(
            f"A reference needs {FEWEST_HEALTHY} healthy people and this table has {healthy}. "
            "Add more before you use it.",
            file=sys.stderr,
        )
    if arguments.output:
        _write({arguments.output: write_reference(built)})
    else:
        print_result(write_reference(built), end="")
    return 1 if failures else 0


def example(arguments: Namespace) -> int:
    """Print a simulated export."""
    print_result(example_export(arguments.name).decode(), end="")
    return 0


def _for_each_file(work: Callable[[Opened], Summary], arguments: Namespace) -> Iterator[Summary]:
    attempt = partial(_attempt, work, _read_options(arguments))
    return map_with_progress(attempt, _expand(arguments.files))


def _for_each_person(work: Callable[[Opened], Summary], arguments: Namespace) -> Iterator[Summary]:
    """Work on each person and visit of some tables. No list is used."""
    items = [intake.Item(intake.Origin(file), Path(file)) for file in _expand(arguments.files)]
    enrolment = intake.take_in(
        intake.Bundle(items),
        partial(_on_days_asked_for, work),
        intake.Choices(),
        subjects=intake.SubjectList(),
        options=_read_options(arguments),
        parallel=True,
    )
    unlabelled = [
        f"{one.name}: {one.why_left_out}" for one in enrolment.entries if one.why_left_out
    ]
    _print_remarks(unlabelled, enrolment.notes)
    for entry in sorted(enrolment.entries, key=lambda entry: entry.places):
        if entry.why_left_out:
            continue
        subject = entry.subject
        labels = {key: getattr(subject, key) for key in ("study", "group", "visit", "site")}
        whose = {"file": subject.file, "subject": subject.id if entry.has_id else None}
        whose |= {key: label for key, label in labels.items() if label}
        yield whose | (entry.outcome or {"error": entry.error})


def _on_days_asked_for(work: Callable[..., Summary], opened: Opened, cut: intake.Cut) -> Summary:
    """The flags give the days. A table may still say who each patient is."""
    return work(opened, cut.patient)


def _print_remarks(left_out: Iterable[str], notes: Iterable[str]) -> None:
    for reason in left_out:
        print(f"Left out: {reason}", file=sys.stderr)
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def _print_each(
    results: Iterable[Summary], describe: Callable[[Summary], str], arguments: Namespace
) -> int:
    for_people = not (arguments.json or getattr(arguments, "csv", False))
    status = 0
    for result in results:
        status |= "error" in result
        if not for_people or result.keys() - {"file", "error", "site", *_WHOSE}:
            with tqdm.external_write_mode(file=sys.stderr):
                print_result(describe(result))
        if for_people and "error" in result:
            tqdm.write(f"{_title(result)}: {result['error']}", file=sys.stderr)
    return status


def _expand(files: list[str]) -> list[str]:
    """Expand wildcards on Windows, whose shells leave that to the program."""
    if not _EXPANDS_WILDCARDS:
        return files
    # Only * and ? are wildcards there. Brackets are common in names, as in export[1].csv.
    found = (sorted(glob.glob(file.replace("[", "[[]"))) or [file] for file in files)  # noqa: PTH207
    return [match for matches in found for match in matches]


def _attempt(work: Callable[[Opened], Summary], options: dict[str, str], file: str) -> Summary:
    whose = {"file": file} | ({"subject": options["subject"]} if "subject" in options else {})
    try:
        content = read_bytes(file, STUDY_BYTES if "subject" in options else MAX_BYTES)
        return whose | work(open_file(content, partial(read, **options)))
    except Exception as error:  # one file must not cost the rest their results
        return whose | {"error": explain(error)}


def _own_reference(arguments: Namespace) -> Reference | None:
    with intake.naming(arguments.reference):
        return read_reference(arguments.reference) if arguments.reference else None


def _inspect(opened: Opened) -> Summary:
    return summarize_recording(recording_of(opened))


def _analyze(
    arguments: Namespace,
    own_reference: Reference | None,
    opened: Opened,
    patient: PatientKind | None = None,
) -> Summary:
    analysis = analysis_of(
        opened,
        start=arguments.start,
        end=arguments.end,
        region=not arguments.no_region,
        reference=own_reference,
        reanalyze=arguments.reanalyze,
        patient=patient or arguments.patient,
    )
    summary = {"unit": analysis.recording.unit, **summarize(analysis)}
    if arguments.save:
        path = arguments.save / saved.file_name(analysis)
        _save(analysis, path)
        summary["saved"] = str(path)
    if not (arguments.json or arguments.csv):
        summary = {"text": text.describe_analysis("", analysis, summary.get("saved", ""))}
    # Scripts take a result with no error to have a fit.
    if analysis.fit:
        return summary
    none_chosen = "It was saved with no peaks chosen. Give --reanalyze to fit the suggested ones."
    period = analysis.period
    return summary | {"error": none_chosen if period.suggested else why_no_peak(period)}


def _read_options(arguments: Namespace) -> dict[str, str]:
    options = {name: getattr(arguments, name) for name in READ_OPTIONS}
    return {name: value for name, value in options.items() if value}


def _title(result: Summary) -> str:
    return ", ".join(filter(None, map(result.get, ("file", "subject", "site", "visit"))))


def _as_text(result: Summary) -> str:
    return f"{_title(result)}{result['text']}"


def _as_csv(columns: Sequence[str], result: Summary) -> str:
    row = result | to_row(result) if "window" in result else result
    return csv_line(row.get(column) for column in columns).removesuffix("\n")


def _require_folder(path: Path) -> None:
    if path.exists() and not path.is_dir():
        raise GlucopiError(f"{path} is a file, so nothing can be written in it. Name a folder.")


def _save(analysis: Analysis, path: Path) -> None:
    # The name holds a digest of the content, so an input that bears it needs no writing.
    if not (path.is_file() and path.read_bytes() == saved.to_bytes(analysis)):
        with _writing_in(path.parent):
            saved.save(analysis, path)


def _write(texts: Mapping[Path, str]) -> None:
    """Write some files of one folder."""
    with _writing_in(next(iter(texts)).parent):
        write_whole({path: content.encode() for path, content in texts.items()})


@contextmanager
def _writing_in(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise GlucopiError(
            f"Cannot write {error.filename}: {error.strerror}. Nothing was replaced. "
            "Choose a folder that has room and that you may write to."
        ) from None
