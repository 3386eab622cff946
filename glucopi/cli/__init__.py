"""The ``glucopi`` command: its arguments and exit status."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path

from glucopi._version import __version__
from glucopi.cli.printing import OutputError
from glucopi.common.errors import GlucopiError
from glucopi.common.names import EXAMPLE_NAMES, HEALTHY, PATIENT_KINDS, READ_OPTIONS


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 1 if any file failed, and 2 for wrong arguments."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected output would take Windows' code page, which lacks most letters.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    arguments = _parse(argv)
    try:
        # Imported only now, so that --help and --version load no numerical library.
        from glucopi.cli import commands
        from glucopi.common.parallel import skip_last_collection

        skip_last_collection()
        return int(getattr(commands, arguments.command)(arguments))
    except GlucopiError as error:
        print(f"glucopi: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except OutputError as error:
        # Keep Python from flushing to it again at exit.
        if sys.stdout is not None:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not error.is_unwanted:
            print(f"glucopi: {error}", file=sys.stderr)
        return 1


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _parser()
    arguments, rest = parser.parse_known_args(argv)
    if rest and ("files" not in arguments or any(word.startswith("-") for word in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        # argparse stops collecting files at the first option, as in `analyze a.csv --json b.csv`.
        arguments.files += rest
    start = getattr(arguments, "start", None)
    if start and arguments.end and start > arguments.end:
        parser.error("--from is after --to. Swap the two dates.")
    return arguments


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="glucopi",
        description="Fit a control model to CGM peaks. A research method, not a diagnosis.",
        # An abbreviation that works today would break a script once a similar flag is added.
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"glucopi {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    add = partial(subparsers.add_parser, allow_abbrev=False)
    _add_serve(add("serve", help="start the web app"))
    _add_inspect(add("inspect", help="say what each file holds"))
    _add_analyze(add("analyze", help="score each export or saved analysis"))
    _add_compare(add("compare", help="compare the groups and visits of a study"))
    _add_reference(add("reference", help="build a reference table from a folder of recordings"))
    _add_example(add("example", help="print a simulated LibreView export"))
    return parser


def _add_serve(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    parser.add_argument("--port", type=_port, default=8050, help="port to listen on (%(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _add_inspect(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object a file")
    _add_files(parser)


def _add_analyze(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--from", dest="start", type=_day, metavar="DATE", help="first day, as YYYY-MM-DD")
    add("--to", dest="end", type=_day, metavar="DATE", help="last day, inclusive")
    add("--patient", choices=PATIENT_KINDS, help="who the patient is, which sets range and goals")
    style = parser.add_mutually_exclusive_group()
    style.add_argument("--json", action="store_true", help="print one JSON object a file")
    style.add_argument("--csv", action="store_true", help="print one CSV row a file")
    add("--save", type=Path, metavar="DIR", help="also save each analysis in this folder")
    add("--all-people", action="store_true", help="analyse each person of a table of several")
    add("--no-region", action="store_true", help="skip the spread of other peak choices")
    add(
        "--reanalyze",
        "--reanalyse",
        action="store_true",
        help="analyse a saved analysis's readings anew",
    )
    add("--reference", type=Path, metavar="TABLE", help="compare with a reference of your own")
    _add_files(parser)


def _add_compare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="a folder or zip of recordings, or one table")
    add("--subjects", type=Path, metavar="LIST", help="use this list in place of a subjects.csv")
    add("--control", metavar="NAME", help=f"the control group ({HEALTHY})")
    add("--baseline", metavar="VISIT", help="the visit to compare the others with (the earliest)")
    add("--patient", choices=PATIENT_KINDS, help="who everyone is, unless the list says otherwise")
    add("--all-days", action="store_true", help="measure all days, not each default window")
    add("--min-days", type=float, default=0, metavar="N", help="the days that a recording needs")
    add("--study", action="append", default=[], help="take only this study; may be repeated")
    add("--reference", type=Path, metavar="TABLE", help="give verdicts by a reference of your own")
    style = parser.add_mutually_exclusive_group()
    style.add_argument("--json", action="store_true", help="print one JSON object a group")
    style.add_argument("--csv", action="store_true", help="print one CSV row a group and measure")
    add("--output", type=Path, metavar="DIR", help="also write the tables and the report here")
    _add_read_options(parser)


def _add_reference(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="a folder or zip of recordings, or one table")
    add("--study", action="append", default=[], help="take only this study; may be repeated")
    add("--output", type=Path, metavar="TABLE", help="write here instead of printing")


def _add_example(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", choices=EXAMPLE_NAMES)


def _add_files(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    _add_read_options(parser)


def _add_read_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for a file that can be read in more than one way")
    for option, explanation in READ_OPTIONS.items():
        group.add_argument("--" + option.replace("_", "-"), help=explanation.replace("%", "%%"))


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port. Give a number up to 65535.")
    return int(text)


def _day(text: str) -> date:
    from glucopi.trace import parse_day

    try:
        return parse_day(text)
    except GlucopiError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
