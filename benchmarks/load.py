"""Put a server on loopback under load: ``python -m benchmarks.load [FOLDER]``.

Twenty users work at once, again while one more uploads a cohort, and again beside a 50 MB file.
Then forty do. Then memory is watched over 500 uploads, and with the longest windows open.
The exit status is 1 if a target is missed; an error or a wrong result raises.
"""

import argparse
import itertools
import json
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import glucopi
from benchmarks.clinician import Clinician
from glucopi.common.parallel import map_with_progress
from glucopi.examples import EXAMPLES
from harness.serving import Server, serve
from harness.visitor import Connections, VisitError, Visitor

USERS = 20
MOST_USERS = 40
BRUSHES = 5
SECONDS_A_DRAG = 1.0
SECONDS_A_POLL = 5
MOST_COHORT_FILES = 900
UPLOADS = 500
SMALL_STORE_MB = 8
TARGET_BRUSH_SECONDS = {USERS: 0.5, MOST_USERS: 1.0}
TARGET_UPLOAD_SECONDS = 4.0
TARGET_UPLOAD_RATIO = 1.5
"""How many times longer the others' uploads may take beside a cohort or a large file."""
TARGET_MEGABYTES = 530
TARGET_GROWTH_PERCENT = 5.0
LONG_TABS = 24
LONG_DAYS = 92
PROMISED_MEGABYTES = 400 + 256
"""For the server and its store, in docs/deployment.md."""


class Case(NamedTuple):
    """A recording, the peaks to brush on it, and the results to expect."""

    content: bytes
    peaks: tuple[glucopi.Peak, ...]
    from_cli: dict[str, Any]
    from_api: dict[str, Any]


class Visit(NamedTuple):
    """The seconds that one user waited, and the two analyses that they saved."""

    upload: float
    brushes: list[float]
    brushed: bytes
    suggested: bytes


def simulate_files(folder: Path) -> None:
    """Write a different simulated export for each user."""
    for seed, name in zip(range(MOST_USERS), itertools.cycle(EXAMPLES)):
        (folder / f"{seed:02}.csv").write_bytes(glucopi.example_export(name, seed))


def prepare_cases(folder: Path) -> list[Case]:
    """Take the folder's first recordings that have enough peaks, and analyse them in advance."""
    chosen = {}
    for path in sorted(folder.rglob("*.*")):
        if peaks := _to_brush(path):
            chosen[path] = peaks
        if len(chosen) == MOST_USERS:
            break
    if len(chosen) < MOST_USERS:
        raise SystemExit(f"Give a folder with {MOST_USERS} recordings of {BRUSHES} peaks or more.")
    command = [sys.executable, "-m", "glucopi", "analyze", "--json", *map(str, chosen)]
    lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
    inputs = [
        (path, peaks, line) for (path, peaks), line in zip(chosen.items(), lines, strict=True)
    ]
    return list(map_with_progress(_to_case, inputs))


def visit(user: Clinician, case: Case) -> Visit:
    """Upload, brush other peaks, save, and save the suggested."""
    upload = user.do(lambda tab: tab.upload(case.content))
    user.do(lambda tab: tab.act("clear_peaks"))
    brushes = []
    for peak in case.peaks:
        time.sleep(SECONDS_A_DRAG)
        brushes.append(user.do(partial(_brush, peak)))
    brushed = user.tab.download("analysis")
    user.do(lambda tab: tab.act("suggest_peaks"))
    return Visit(upload, brushes, brushed, user.tab.download("analysis"))


def crowd(url: str, cases: Sequence[Case]) -> list[Visit]:
    """Let every user start at the same moment."""
    users = [Clinician(url) for _ in cases]
    try:
        with ThreadPoolExecutor(len(users)) as threads:
            return list(threads.map(visit, users, cases))
    finally:
        for user in users:
            user.close()


def crowd_beside_cohort(url: str, cases: Sequence[Case]) -> list[Visit]:
    """Do the same while one more user uploads a cohort, from before they start until they end."""
    stop = threading.Event()
    with closing(Connections(url)) as connections, ThreadPoolExecutor(1) as thread:
        placed = thread.submit(_upload_cohort, Visitor(connections), cases, stop)
        try:
            visits = crowd(url, cases)
        finally:
            stop.set()
        print(f"  Cohort files placed meanwhile: {placed.result()}")
    return visits


def crowd_beside_large_file(url: str, cases: Sequence[Case]) -> list[Visit]:
    """Do the same while one more user uploads a table of nearly 50 MB, again and again."""
    minutes = np.arange(2_000_000) * 5
    times = (np.datetime64("2005-01-01T00:00") + minutes).astype(str)
    values = (110 + 30 * np.sin(minutes / 45)).astype(int)
    content = "\n".join(["time,glucose", *map("{},{}".format, times, values)]).encode()
    with closing(Connections(url)) as connections, ThreadPoolExecutor(1) as thread:
        visits = thread.submit(crowd, url, cases)
        while not visits.done():
            tab = Visitor(connections)
            with suppress(VisitError):  # it is read, but may be more than a tab holds
                tab.upload(content)
            tab.act("clear_patient")
    return visits.result()


def report_crowd(cases: Sequence[Case], visits: Sequence[Visit]) -> bool:
    """Check the results, print the waits, and say whether the targets are met."""
    for number, (case, done) in enumerate(zip(cases, visits, strict=True), start=1):
        for saved, expected in ((done.suggested, case.from_cli), (done.brushed, case.from_api)):
            found = _plain(glucopi.load(saved))
            if wrong := [key for key in expected if found[key] != expected[key]]:
                raise SystemExit(f"User {number} got a wrong result: {', '.join(wrong)}.")
    print("  No error; every result equals the CLI's (suggested peaks) and the API's (brushed)")
    brushes = [seconds for done in visits for seconds in done.brushes]
    uploads = [done.upload for done in visits]
    met = [
        _report_waits("Upload to drawn page", uploads, TARGET_UPLOAD_SECONDS),
        _report_waits("Brush to drawn peaks and fit", brushes, TARGET_BRUSH_SECONDS[len(visits)]),
    ]
    return all(met)


def report_hold_up(alone: Sequence[Visit], beside: Sequence[Visit]) -> bool:
    """Print how much one person's files slowed the others' uploads, and say if that is little."""
    usual, slowed = (np.median([done.upload for done in visits]) for visits in (alone, beside))
    print(f"  Uploads take {slowed / usual:.1f} times as long (target {TARGET_UPLOAD_RATIO:g})")
    return bool(slowed / usual < TARGET_UPLOAD_RATIO)


def watch_memory(cases: Sequence[Case], *, one_tab: bool) -> bool:
    """Upload and draw again and again, print the memory in use, and say whether it is level."""
    with (
        serve(GLUCOPI_STORE_MB=str(SMALL_STORE_MB)) as server,
        closing(Connections(server.url)) as connections,
    ):
        first = Visitor(connections)
        tabs = [first, *(first if one_tab else Visitor(connections) for _ in range(UPLOADS - 1))]
        accepted, sizes = [], []
        for number, (tab, case) in enumerate(zip(tabs, itertools.cycle(cases)), start=1):
            if _is_accepted(tab, case.content):
                accepted.append(tab)
            if number % (UPLOADS // 5) == 0:
                sizes.append(_megabytes(server))
        if not all(tab.refresh()["holdsData"] for tab in accepted):
            raise SystemExit("A tab lost its data.")
    print(f"  {len(accepted)} accepted and none dropped; {UPLOADS - len(accepted)} told it is full")
    return _report_memory(sizes)


def watch_long_windows(at_once: int) -> bool:
    """Open the most that a page draws in many tabs, and say whether memory is as promised."""
    content = _every_minute(LONG_DAYS)

    def open_tab(connections: Connections) -> None:
        tab = Visitor(connections)
        tab.upload(content)
        tab.act("set_window", first="2025-01-01", last="2025-12-31")
        for page in ("/", "/glucose", "/report"):
            tab.view(page)

    with serve() as server, ExitStack() as browsers, ThreadPoolExecutor(at_once) as threads:
        tabs = [browsers.enter_context(closing(Connections(server.url))) for _ in range(LONG_TABS)]
        list(threads.map(open_tab, tabs))
        size = _megabytes(server)
    print(f"  Memory, {at_once} at a time: {size:.0f} MB (target {PROMISED_MEGABYTES} MB)")
    return size <= PROMISED_MEGABYTES


def _every_minute(days: int) -> bytes:
    """Write a table from 1 January 2025 on, by filling in and repeating a simulated fortnight."""
    example = glucopi.read(glucopi.example_export("typical"))
    known = (example.times - example.times[0]) / np.timedelta64(1, "m")
    minutes = np.arange(days * 24 * 60)
    values = np.interp(minutes % known[-1], known, example.glucose_mmol_l).round(1)
    times = (np.datetime64("2025-01-01T00:00") + minutes).astype(str)
    return "\n".join(["time,glucose mmol/L", *map("{},{}".format, times, values)]).encode()


def _report_memory(sizes: Sequence[float]) -> bool:
    growth = 100 * (sizes[-1] / sizes[1] - 1)
    print(
        f"  Memory after each {UPLOADS // 5}: {', '.join(f'{size:.0f}' for size in sizes)} MB;"
        f" {growth:+.1f}% from the second on (target {TARGET_GROWTH_PERCENT:g}%)"
    )
    return growth < TARGET_GROWTH_PERCENT


def _to_brush(path: Path) -> tuple[glucopi.Peak, ...]:
    try:
        candidates = glucopi.analyze(glucopi.read(path), region=False).candidates
    except glucopi.GlucopiError:
        return ()
    return candidates[:BRUSHES] if len(candidates) >= BRUSHES else ()


def _to_case(inputs: tuple[Path, tuple[glucopi.Peak, ...], bytes]) -> Case:
    path, peaks, cli_line = inputs
    from_cli = json.loads(cli_line)
    del from_cli["file"], from_cli["unit"]  # these describe the file, and are no result
    from_api = _plain(glucopi.analyze(glucopi.read(path), peaks))
    return Case(path.read_bytes(), peaks, from_cli, from_api)


def _brush(peak: glucopi.Peak, tab: Visitor) -> None:
    tab.act("add_peak", start=peak.start.isoformat(), end=peak.end.isoformat(), exact="")


def _upload_cohort(tab: Visitor, cases: Sequence[Case], stop: threading.Event) -> int:
    placed, redrawn = 0, time.perf_counter()
    while placed < MOST_COHORT_FILES and not stop.is_set():
        sizes = [(f"{placed + n}.csv", len(case.content)) for n, case in enumerate(cases)]
        bundle = b"".join([json.dumps(sizes).encode(), b"\n", *(case.content for case in cases)])
        reply = {"next": "0"}
        while "next" in reply:  # as assets/upload.js does
            reply = tab.upload(bundle, "cohort", bundle="yes", **{"from": reply["next"]})
        placed += len(cases)
        if time.perf_counter() - redrawn > SECONDS_A_POLL:
            redrawn = time.perf_counter()
            tab.view("/cohort")
    return placed


def _is_accepted(tab: Visitor, content: bytes) -> bool:
    try:
        tab.upload(content)
    except VisitError as error:
        if "server is full" not in str(error):
            raise
        return False
    tab.view("/")
    return True


def _megabytes(server: Server) -> float:
    """Return the server's resident memory."""
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(server.process.pid)])) / 1024


def _plain(analysis: glucopi.Analysis) -> dict[str, Any]:
    summary: dict[str, Any] = json.loads(json.dumps(glucopi.summarize(analysis)))
    return summary


def _report_waits(name: str, seconds: Sequence[float], target: float) -> bool:
    median, high = np.percentile(seconds, [50, 95])
    print(f"  {name}: median {median:.2f} s, 95th percentile {high:.2f} s (target {target:g} s)")
    return bool(high < target)


def run(cases: Sequence[Case]) -> Iterator[bool]:
    """Run each part, and yield whether it met its target."""
    twenty = cases[:USERS]
    neighbours = {"a cohort upload": crowd_beside_cohort, "a large upload": crowd_beside_large_file}
    with serve() as server:
        crowd(server.url, cases[:1])  # which waits for the compiler
        print(f"{USERS} users at once")
        alone = crowd(server.url, twenty)
        yield report_crowd(twenty, alone)
        for neighbour, gather in neighbours.items():
            print(f"{USERS} users at once, beside {neighbour}")
            visits = gather(server.url, twenty)
            yield report_crowd(twenty, visits)
            yield report_hold_up(alone, visits)
        print(f"{MOST_USERS} users at once")
        yield report_crowd(cases, crowd(server.url, cases))
        size = _megabytes(server)
        print(f"Memory after all of that: {size:.0f} MB (target {TARGET_MEGABYTES} MB)")
        yield size <= TARGET_MEGABYTES
        if log := server.stop():
            raise SystemExit(f"The server logged an error:\n{log}")
    print(f"{UPLOADS} uploads in one tab")
    yield watch_memory(cases, one_tab=True)
    print(f"{UPLOADS} uploads in {UPLOADS} tabs, with a store of {SMALL_STORE_MB} MB")
    yield watch_memory(cases, one_tab=False)
    print(f"{LONG_TABS} tabs, each with {LONG_DAYS} days of a reading a minute")
    yield watch_long_windows(at_once=1)
    yield watch_long_windows(at_once=LONG_TABS)


def main() -> int:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="real recordings; else simulated")
    folder = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as simulated:
        simulate_files(Path(simulated))
        cases = prepare_cases(folder or Path(simulated))
    met = list(run(cases))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
