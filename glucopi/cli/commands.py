"""What each command does. Each returns the exit status."""

import glob
import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from tqdm import tqdm

from glucopi import cohort, saved
from glucopi.analysis import why_no_peak
from glucopi.cli import text
from glucopi.cohort import report
from glucopi.common.csv_text import csv_line
from glucopi.common.errors import GlucopiError
from glucopi.common.parallel import explain, map_with_progress
from glucopi.examples import example_export
from glucopi.readers import MAX_BYTES, READ_OPTIONS, STUDY_BYTES, read, read_bytes
from glucopi.reference import FEWEST_HEALTHY, Reference, read_reference, write_reference
from glucopi.saved.files import Opened, analysis_of, open_file, recording_of
from glucopi.summary import Summary, csv_columns, summarize, summarize_recording, to_row

_CSV_COLUMNS = csv_columns({"notices": ["saved", "error"]})
_WHOSE = ("subject", "study", "group", "visit")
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
        columns = [*_CSV_COLUMNS, *_WHOSE * arguments.all_people]
        print(csv_line(columns), end="")
        describe = partial(_as_csv, columns)
    work = partial(_analyze, arguments, own_reference)
    if arguments.all_people:
        return _print_each(_for_each_person(work, arguments), describe, arguments)
    return _print_each(_for_each_file(work, arguments), describe, arguments)


def compare(arguments: Namespace) -> int:
    """Compare a folder's groups."""
    comparison = cohort.compare(
        arguments.folder,
        control=arguments.control,
        studies=arguments.study,
        reference=_own_reference(arguments),
        read_options=_read_options(arguments),
        parallel=True,
        subjects=arguments.subjects,
    )
    for reason in comparison.left_out:
        print(f"Left out: {reason}", file=sys.stderr)
    for caution in report.cautions(comparison):
        print(f"Note: {caution}", file=sys.stderr)
    if arguments.json:
        print(*map(json.dumps, comparison.summarize()), sep="\n")
    elif arguments.csv:
        print(report.table_csv(comparison, "groups"), end="")
    else:
        print(text.describe_comparison(comparison))
    if arguments.output:
        for table in cohort.TABLES:
            # An empty table is written too, so that none is left over from another run.
            _write(arguments.output / f"{table}.csv", report.table_csv(comparison, table).encode())
        _write(arguments.output / "methods.txt", report.methods_file(comparison).encode())
    return 1 if comparison.left_out else 0


def reference(arguments: Namespace) -> int:
    """Build a reference table."""
    built, failures, notes = cohort.build_reference(arguments.folder, arguments.study)
    for line in (*(f"Left out: {one}" for one in failures), *(f"Note: {one}" for one in notes)):
        print(line, file=sys.stderr)
    if not built.people:
        raise GlucopiError("No recording could be fitted, so no table was written. See why above.")
    if (healthy := len(built.healthy_scores)) < FEWEST_HEALTHY:
        print(
            f"A reference needs {FEWEST_HEALTHY} healthy people and this table has {healthy}. "
            "Add more before you use it.",
            file=sys.stderr,
        )
    if arguments.output:
        _write(arguments.output, write_reference(built).encode())
    else:
        print(write_reference(built), end="")
    return 1 if failures else 0


def example(arguments: Namespace) -> int:
    """Print a simulated export."""
    print(example_export(arguments.name).decode(), end="")
    return 0


def _for_each_file(work: Callable[[Opened], Summary], arguments: Namespace) -> Iterator[Summary]:
    attempt = partial(_attempt, work, _read_options(arguments))
    return map_with_progress(attempt, _expand(arguments.files))


def _for_each_person(work: Callable[[Opened], Summary], arguments: Namespace) -> Iterator[Summary]:
    items = [cohort.Item(cohort.Origin(file), Path(file)) for file in _expand(arguments.files)]
    for (file, own), outcome in cohort.work_through(
        items, work, _read_options(arguments), parallel=True
    ):
        whose = {"file": file, "subject": own and own.id}
        whose |= {key: said for key in _WHOSE[1:] if (said := getattr(own, key, ""))}
        if isinstance(outcome, cohort.Failure):
            yield whose | {"error": outcome.reason}
        elif not isinstance(outcome, cohort.SubjectList):
            yield whose | outcome


def _print_each(
    results: Iterable[Summary], describe: Callable[[Summary], str], arguments: Namespace
) -> int:
    for_people = not (arguments.json or getattr(arguments, "csv", False))
    status = 0
    for result in results:
        status |= "error" in result
        if not for_people or result.keys() - {"file", "error", *_WHOSE}:
            tqdm.write(describe(result), file=sys.stdout)
            # A pipe would hold results back, and a log would get the errors out of order.
            sys.stdout.flush()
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
    with cohort.naming(arguments.reference):
        return read_reference(arguments.reference) if arguments.reference else None


def _inspect(opened: Opened) -> Summary:
    return summarize_recording(recording_of(opened))


def _analyze(arguments: Namespace, own_reference: Reference | None, opened: Opened) -> Summary:
    analysis = analysis_of(
        opened,
        start=arguments.start,
        end=arguments.end,
        region=not arguments.no_region,
        reference=own_reference,
        reanalyze=arguments.reanalyze,
        patient=arguments.patient,
    )
    summary = {"unit": analysis.recording.unit, **summarize(analysis)}
    if arguments.save:
        path = arguments.save / saved.file_name(analysis)
        _write(path, saved.to_bytes(analysis))
        summary["saved"] = str(path)
    if not (arguments.json or arguments.csv):
        summary = {"text": text.describe_analysis("", analysis, summary.get("saved", ""))}
    # Scripts take a result with no error to have a fit.
    return summary if analysis.fit else summary | {"error": why_no_peak(analysis.period)}


def _read_options(arguments: Namespace) -> dict[str, str]:
    return {name: value for name in READ_OPTIONS if (value := getattr(arguments, name))}


def _title(result: Summary) -> str:
    return ", ".join(filter(None, map(result.get, ("file", "subject", "visit"))))


def _as_text(result: Summary) -> str:
    return f"{_title(result)}{result['text']}"


def _as_csv(columns: Sequence[str], result: Summary) -> str:
    row = result | to_row(result) if "window" in result else result
    return csv_line(row.get(column) for column in columns).removesuffix("\n")


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise GlucopiError(
            f"Cannot write {path}: {error.strerror}. Choose a folder that you may write to."
        ) from None
