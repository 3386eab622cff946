"""What each command does. Each returns the exit status."""

import glob
import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from operator import itemgetter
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
from glucopi.readers import READ_OPTIONS, read_bytes
from glucopi.reference import FEWEST_HEALTHY, Reference, read_reference, write_reference
from glucopi.saved.files import analyze_content, read_recording
from glucopi.summary import Summary, csv_columns, summarize, summarize_recording, to_row

_CSV_COLUMNS = csv_columns(after_notices=("saved", "error"))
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
    return _for_each_file(partial(_inspect_file, arguments), describe, arguments)


def analyze(arguments: Namespace) -> int:
    """Analyse each file."""
    own_reference = _own_reference(arguments)
    describe: Callable[[Summary], str] = itemgetter("text")
    if arguments.json:
        describe = json.dumps
    elif arguments.csv:
        print(csv_line(_CSV_COLUMNS), end="")
        describe = _as_csv
    return _for_each_file(partial(_analyze_file, arguments, own_reference), describe, arguments)


def compare(arguments: Namespace) -> int:
    """Compare a folder's groups."""
    comparison = cohort.compare(
        arguments.folder,
        control=arguments.control,
        studies=arguments.study,
        reference=_own_reference(arguments),
        read_options=_read_options(arguments),
        parallel=True,
    )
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
    built, failures = cohort.build_reference(arguments.folder, arguments.study)
    for failure in failures:
        print(f"Left out: {failure}", file=sys.stderr)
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


def _for_each_file(
    work: Callable[[str], Summary], describe: Callable[[Summary], str], arguments: Namespace
) -> int:
    for_people = not (arguments.json or getattr(arguments, "csv", False))
    status = 0
    for result in map_with_progress(partial(_attempt, work), _expand(arguments.files)):
        status |= "error" in result
        if not for_people or result.keys() != {"file", "error"}:
            tqdm.write(describe(result), file=sys.stdout)
            # A pipe would hold results back, and a log would get the errors out of order.
            sys.stdout.flush()
        if for_people and "error" in result:
            tqdm.write(f"{result['file']}: {result['error']}", file=sys.stderr)
    return status


def _expand(files: list[str]) -> list[str]:
    """Expand wildcards on Windows, whose shells leave that to the program."""
    if not _EXPANDS_WILDCARDS:
        return files
    # Only * and ? are wildcards there. Brackets are common in names, as in export[1].csv.
    found = (sorted(glob.glob(file.replace("[", "[[]"))) or [file] for file in files)  # noqa: PTH207
    return [match for matches in found for match in matches]


def _attempt(work: Callable[[str], Summary], file: str) -> Summary:
    try:
        return {"file": file, **work(file)}
    except Exception as error:  # one file must not cost the rest their results
        return {"file": file, "error": explain(error)}


def _own_reference(arguments: Namespace) -> Reference | None:
    with cohort.naming(arguments.reference):
        return read_reference(arguments.reference) if arguments.reference else None


def _inspect_file(arguments: Namespace, file: str) -> Summary:
    return summarize_recording(read_recording(read_bytes(file), _read_options(arguments)))


def _analyze_file(arguments: Namespace, own_reference: Reference | None, file: str) -> Summary:
    analysis = analyze_content(
        read_bytes(file),
        _read_options(arguments),
        start=arguments.start,
        end=arguments.end,
        region=not arguments.no_region,
        reference=own_reference,
        reanalyze=arguments.reanalyze,
    )
    summary = {"unit": analysis.recording.unit, **summarize(analysis)}
    if arguments.save:
        path = arguments.save / saved.file_name(analysis)
        _write(path, saved.to_bytes(analysis))
        summary["saved"] = str(path)
    if not (arguments.json or arguments.csv):
        summary = {"text": text.describe_analysis(file, analysis, summary.get("saved", ""))}
    # Scripts take a result with no error to have a fit.
    return summary if analysis.fit else summary | {"error": why_no_peak(analysis.period)}


def _read_options(arguments: Namespace) -> dict[str, str]:
    return {name: value for name in READ_OPTIONS if (value := getattr(arguments, name))}


def _as_csv(result: Summary) -> str:
    row = result | to_row(result) if "window" in result else result
    return csv_line(row.get(column) for column in _CSV_COLUMNS).removesuffix("\n")


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise GlucopiError(
            f"Cannot write {path}: {error.strerror}. Choose a folder that you may write to."
        ) from None
