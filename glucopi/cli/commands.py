"""What each command does. Each returns the exit status."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from glucopi import saved
from glucopi.analysis import Analysis, why_no_peak
from glucopi.cli import each_file, text
from glucopi.cli.each_file import Result
from glucopi.cli.printing import print_remarks, print_result
from glucopi.cohort import api, intake
from glucopi.cohort.build_reference import build_reference
from glucopi.cohort.present import TABLES, report, table_csv
from glucopi.columns import analysis_row, csv_columns
from glucopi.common.csv_text import csv_line
from glucopi.common.errors import GlucopiError
from glucopi.common.outputs import refuse_overwriting, write_whole
from glucopi.entrance import Opened, analysis_of, recording_of
from glucopi.examples import example_export
from glucopi.metrics import PatientKind
from glucopi.readers import READ_OPTIONS
from glucopi.reference import FEWEST_HEALTHY, Reference, read_reference, write_reference
from glucopi.summary import summarize, summarize_recording

_WHOSE = ("subject", "study", "group", "visit")
_CSV_COLUMNS = csv_columns({"notices": ["saved", "error"]})
_CSV_COLUMNS_OF_PEOPLE = [*csv_columns({"notices": ["saved", "error"], "flags": _WHOSE}), "site"]
_STUDY_FILES = (*(f"{table}.csv" for table in TABLES), "methods.txt", "report.html")


def serve(arguments: Namespace) -> int:
    """Start the web app."""
    # Imported here so that the other commands, and the package, stay free of the web libraries.
    from glucopi.web.server import run

    run(arguments.host, arguments.port, open_browser=not arguments.no_browser)
    return 0


def inspect(arguments: Namespace) -> int:
    """Say what each file holds."""
    work = partial(_inspect, arguments)
    results = each_file.for_each_file(work, arguments.files, _read_options(arguments))
    printer = each_file.print_json if arguments.json else each_file.print_text
    return each_file.print_each(results, printer)


def analyze(arguments: Namespace) -> int:
    """Analyse each file."""
    work = partial(_analyze, arguments, _own_reference(arguments))
    printer: each_file.Printer = each_file.print_json if arguments.json else each_file.print_text
    if arguments.csv:
        columns = _CSV_COLUMNS_OF_PEOPLE if arguments.all_people else _CSV_COLUMNS
        print_result(csv_line(columns), end="")
        printer = partial(each_file.print_csv, columns)
    for_each = each_file.for_each_person if arguments.all_people else each_file.for_each_file
    return each_file.print_each(for_each(work, arguments.files, _read_options(arguments)), printer)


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
    print_remarks(comparison.left_out, report.cautions(comparison))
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
    print_remarks(failures, notes)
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


def _own_reference(arguments: Namespace) -> Reference | None:
    with intake.naming(arguments.reference):
        return read_reference(arguments.reference) if arguments.reference else None


def _inspect(arguments: Namespace, opened: Opened, _patient: PatientKind | None) -> Result:
    recording = recording_of(opened)
    if arguments.json:
        return Result(summarize_recording(recording))
    return Result(description=text.describe_recording(recording))


def _analyze(
    arguments: Namespace,
    own_reference: Reference | None,
    opened: Opened,
    patient: PatientKind | None,
) -> Result:
    analysis = analysis_of(
        opened,
        start=arguments.start,
        end=arguments.end,
        region=not arguments.no_region,
        reference=own_reference,
        reanalyze=arguments.reanalyze,
        patient=patient or arguments.patient,
    )
    saved_as = str(_save(analysis, arguments.save)) if arguments.save else ""
    error = _why_no_fit(analysis)
    if not (arguments.json or arguments.csv):
        return Result(description=text.describe_analysis(analysis, saved_as), error=error)
    if arguments.json:
        values = {"unit": analysis.recording.unit, **summarize(analysis)}
    else:
        values = analysis_row(analysis)
    if saved_as:
        values["saved"] = saved_as
    return Result(values, error=error)


def _why_no_fit(analysis: Analysis) -> str:
    """Scripts assume that a result with no error has a fit, so give an error if it has none."""
    if analysis.fit:
        return ""
    if analysis.period.suggested:
        return "It was saved with no peaks chosen. Give --reanalyze to fit the suggested ones."
    return why_no_peak(analysis.period)


def _read_options(arguments: Namespace) -> dict[str, str]:
    options = {name: getattr(arguments, name) for name in READ_OPTIONS}
    return {name: value for name, value in options.items() if value}


def _require_folder(path: Path) -> None:
    if path.exists() and not path.is_dir():
        raise GlucopiError(f"{path} is a file, so nothing can be written in it. Name a folder.")


def _save(analysis: Analysis, folder: Path) -> Path:
    path = folder / saved.file_name(analysis)
    # The name holds a digest of the content, so an input that bears it needs no writing.
    if not (path.is_file() and path.read_bytes() == saved.to_bytes(analysis)):
        with _writing_in(folder):
            saved.save(analysis, path)
    return path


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
