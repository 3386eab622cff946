"""Recompute docs/validation.md and glucopi/data/validation.json from the studies' recordings."""

import argparse
import sys
from pathlib import Path

from glucopi.common.errors import GlucopiError
from validation.measure import measure_studies
from validation.report import FIGURES, PAGE, ROOT, build_report


def main() -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument(
        "folder", type=Path, help="holds cohorts, colas2019, type1 and Hall's laboratory values"
    )
    try:
        report = build_report(measure_studies(parser.parse_args().folder))
    except GlucopiError as error:
        print(error, file=sys.stderr)
        return 1
    for path, text in zip((PAGE, FIGURES), report, strict=True):
        path.write_text(text, encoding="utf-8", newline="\n")
        print(f"Wrote {path.relative_to(ROOT)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
