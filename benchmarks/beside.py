"""Time this code beside release 0.3.0: ``python -m benchmarks.beside CHECKOUT [FOLDER]``.

The machine's speed drifts, so the two take turns in one run, and only their ratio counts.
"""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks import cohort, load
from harness.browser import LAPTOP, App, launch
from harness.serving import serve

MOST_COHORT_RATIO = 1.15
MOST_LOAD_RATIO = 0.7
COHORT_ROUNDS = 2
LOAD_ROUNDS = 6
"""A crowd is over in seconds, so one round says little."""
HERE = Path(__file__).parents[1]


def command_seconds(study: Path, checkout: Path) -> float:
    """Time ``glucopi compare``."""
    return cohort.compare(study, cohort.FILES, checkout).seconds


def page_seconds(study: Path, checkout: Path) -> float:
    """Time the same files on the Cohort page."""
    with serve(cwd=checkout) as server, sync_playwright() as playwright, launch(playwright) as one:
        return cohort.drop_on_page(App(one.new_page(viewport=LAPTOP), server.url), study)


def upload_seconds(cases: list[load.Case], checkout: Path) -> float:
    """Return the 95th percentile from upload to drawn page, with all users starting at once."""
    with serve(cwd=checkout) as server:
        load.crowd(server.url, cases[:1])  # which waits for the compiler
        return float(np.percentile([one.upload for one in load.crowd(server.url, cases)], 95))


def report(
    name: str, seconds_of: Callable[[Path], float], earlier: Path, *, rounds: int, target: float
) -> bool:
    """Print each round and the mean ratio, and return whether that meets the target."""
    times = [(seconds_of(earlier), seconds_of(HERE)) for _ in range(rounds)]
    ratio = statistics.mean(now / before for before, now in times)
    each = ", ".join(f"{now:.1f} s against {before:.1f} s" for before, now in times)
    print(f"{name}: {each}. That is {ratio:.2f} times as long (target {target})", flush=True)
    return ratio <= target


def main() -> int:
    """Print the figures. The status is 1 if a target is missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="a folder that holds release 0.3.0")
    parser.add_argument("folder", nargs="?", type=Path, help="real recordings; else simulated")
    arguments = parser.parse_args()
    earlier = arguments.checkout.resolve()
    if not (earlier / "glucopi").is_dir():
        parser.error(f"{earlier} holds no glucopi. Make one with git worktree add.")
    with tempfile.TemporaryDirectory() as temporary:
        load.simulate_files(Path(temporary))
        cases = load.prepare_cases(arguments.folder or Path(temporary))
        study = cohort.write_study(Path(temporary) / "study", cohort.FILES)
        report_cohort = partial(report, rounds=COHORT_ROUNDS, target=MOST_COHORT_RATIO)
        report_load = partial(report, rounds=LOAD_ROUNDS, target=MOST_LOAD_RATIO)
        met = [
            report_cohort("Command line", partial(command_seconds, study), earlier),
            report_cohort("Cohort page", partial(page_seconds, study), earlier),
            report_load("40 users' uploads", partial(upload_seconds, cases), earlier),
        ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
