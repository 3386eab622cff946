"""Time 1,000 two-week files through ``glucopi compare`` and the Cohort page.

``python -m benchmarks.cohort [command|table|page|visits]``. The files are simulated, each from its
own seed. Half have a reading every 15 minutes, and half every 5.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import expect, sync_playwright

import glucopi
from harness.browser import LAPTOP, App, launch
from harness.serving import serve

FILES = 1000
MOST_SECONDS = 20
MOST_TABLE_SECONDS, MOST_TABLE_MEGABYTES = 60, 1500
MOST_PAGE_SECONDS = 45
SECOND = np.timedelta64(1, "s")
MOST_GROWTH = 12
MOST_FOURFOLD = 4.8
MOST_MEMORY_GROWTH = 1.25
MOST_CLICK_SECONDS = 1.0


class Cost(NamedTuple):
    """What a command took. The memory is the most of one process, and of all together."""

    seconds: float
    megabytes: float
    all_megabytes: float


def write_study(folder: Path, files: int) -> Path:
    """Write a study of two groups, with a numeric column."""
    folder.mkdir()
    rows = ["file,subject,group,age"]
    for seed in range(files):
        name, group = ("slow-recovery", "slow") if seed % 2 else ("typical", "healthy")
        content = glucopi.example_export(name, seed)
        (folder / f"{seed:04}.csv").write_bytes(_denser(content) if seed % 4 > 1 else content)
        rows.append(f"{seed:04}.csv,P{seed},{group},{20 + seed % 61}")
    (folder / "subjects.csv").write_text("\n".join(rows))
    return folder


def compare(folder: Path, files: int, checkout: Path | None = None) -> Cost:
    """Run the command, perhaps of another checkout, and check that it compared everyone."""
    command = [sys.executable, "-m", "glucopi", "compare", str(folder), "--json"]
    began = time.perf_counter()
    sizes: list[list[int]] = []
    with psutil.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=checkout
    ) as process:
        while process.poll() is None:
            with suppress(psutil.Error):  # one of them has just ended
                sizes.append([one.memory_info().rss for one in (process, *process.children())])
            time.sleep(0.1)
        people = sum(json.loads(line)["compared"] for line in process.stdout or ())
    if process.returncode or people != files:
        raise SystemExit(f"glucopi compare took in {people} of {files} people.")
    return Cost(
        time.perf_counter() - began, max(map(max, sizes)) / 2**20, max(map(sum, sizes)) / 2**20
    )


def time_command(large: Path) -> bool:
    """Print the cost of a tenth of the files and of all, and return whether the targets are met."""
    tenth = compare(write_study(large.with_name("small"), FILES // 10), FILES // 10)
    whole = compare(large, FILES)
    for files, (seconds, megabytes, _) in ((FILES // 10, tenth), (FILES, whole)):
        print(f"{files:>5} files: {seconds:.1f} s, {megabytes:.0f} MB")
    growth, memory = whole.seconds / tenth.seconds, whole.megabytes / tenth.megabytes
    print(f"Target {MOST_SECONDS} s. Ten times the files took {growth:.1f} times the time ", end="")
    print(f"(target {MOST_GROWTH}) and {memory:.2f} times the memory.")
    return whole.seconds <= MOST_SECONDS and growth <= MOST_GROWTH and memory <= MOST_MEMORY_GROWTH


def time_table(folder: Path) -> bool:
    """Compare as many people in one table, every 5 minutes, with the rows in no order."""
    parts = []
    for seed in range(FILES):
        name, group = ("slow-recovery", "slow") if seed % 2 else ("typical", "healthy")
        own = glucopi.read(_denser(glucopi.example_export(name, seed)))
        columns = {"id": f"P{seed}", "time": own.times + seed * SECOND, "gl": own.values}
        parts.append(pd.DataFrame(columns).assign(group=group))
    table, path = pd.concat(parts).sample(frac=1, random_state=0), folder.with_name("table.csv")
    table.to_csv(path, index=False)
    rows, size = len(table), path.stat().st_size / 2**20
    del parts, table
    seconds, largest, together = compare(path, FILES)
    print(
        f"One table of {rows:,} rows and {size:.0f} MB: {seconds:.1f} s (target "
        f"{MOST_TABLE_SECONDS})"
    )
    print(
        f"{largest:.0f} MB, and {together:.0f} MB with its workers (target {MOST_TABLE_MEGABYTES})"
    )
    return seconds <= MOST_TABLE_SECONDS and together <= MOST_TABLE_MEGABYTES


def time_visits() -> bool:
    """Compare a trial with twice the visits and twice the groups, and so four times the rows."""
    seconds = []
    for visits, groups in ((25, 13), (50, 26)):
        table = _level_trial(visits, groups)
        began = time.perf_counter()
        glucopi.compare(table, control="group 0").to_pandas("change")
        seconds.append(time.perf_counter() - began)
        print(f"{visits} visits of {groups} groups: {seconds[-1]:.1f} s")
    growth = seconds[1] / seconds[0]
    print(f"Four times the recordings took {growth:.1f} times the time (target {MOST_FOURFOLD})")
    return growth <= MOST_FOURFOLD


def _level_trial(visits: int, groups: int) -> pd.DataFrame:
    """Simulate two people a group, with a day of noise at each visit, so that nothing is fitted."""
    rows = pd.MultiIndex.from_product(
        [range(2 * groups), range(visits), range(96)], names=["id", "visit", "reading"]
    ).to_frame(index=False)
    minutes = rows.visit * 7 * 24 * 60 + rows.pop("reading") * 15
    return rows.assign(
        group="group " + (rows.id // 2).astype(str),
        time=pd.Timestamp("2025-01-01") + pd.to_timedelta(minutes, unit="min"),
        gl=np.random.default_rng(0).integers(100, 110, len(rows)),
    )


def drop_on_page(app: App, folder: Path) -> float:
    """Drop a study's files on the Cohort page, and return the seconds until it is compared."""
    app.go("Cohort")
    began = time.perf_counter()
    app.page.locator("input[type=file]").set_input_files(sorted(folder.iterdir()))
    compared = app.page.locator("#cohort-comparison")
    expect(compared).to_contain_text(f"Healthy ({FILES // 2})", timeout=1_200_000)
    return time.perf_counter() - began


def time_page(folder: Path) -> bool:
    """Drop the files on the page, print how it answers, and return whether it is responsive."""
    with serve() as server, sync_playwright() as playwright, launch(playwright) as browser:
        app = App(browser.new_page(viewport=LAPTOP), server.url)
        page = app.page
        dropped = drop_on_page(app, folder)
        files, compared = page.locator("#cohort-files"), page.locator("#cohort-comparison")
        print(f"Dropped on the page: {dropped:.0f} s (target {MOST_PAGE_SECONDS})")

        def turn_page(run: int) -> None:
            files.get_by_role("button", name="Next").click()
            files.get_by_text(f"{12 * run + 13} to {12 * run + 24} of ").wait_for()

        def type_group(run: int) -> None:
            files.get_by_label("Group of").first.fill(f"typed {run}")
            page.keyboard.press("Enter")
            compared.get_by_role("button", name=f"typed {run}", exact=True).first.wait_for()

        turned, typed = _median_seconds(turn_page), _median_seconds(type_group)
    print(f"Turn the table's page: {turned:.2f} s (target {MOST_CLICK_SECONDS})")
    print(f"Type a group, until the comparison is drawn anew: {typed:.2f} s")
    return dropped <= MOST_PAGE_SECONDS and turned <= MOST_CLICK_SECONDS


def _median_seconds(act: Callable[[int], None]) -> float:
    times = []
    for run in range(5):
        began = time.perf_counter()
        act(run)
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def _denser(export: bytes) -> bytes:
    """Give an example a reading every 5 minutes, under its own header."""
    readings, (title, header, first, *_) = glucopi.read(export), export.decode().splitlines()
    times = np.arange(readings.times[0], readings.times[-1], np.timedelta64(5, "m"))
    values = np.interp(times.astype(float), readings.times.astype(float), readings.values)
    device, serial, _, kind, _, rest = first.split(",", 5)
    lines = (
        f"{device},{serial},{str(at)[:16].replace('T', ' ')},{kind},{value:.1f},{rest}"
        for at, value in zip(times, values, strict=True)
    )
    return "\n".join([title, header, *lines]).encode()


def main() -> int:
    """Print the figures. The status is 1 if a target is missed."""
    parts = {"command": time_command, "table": time_table, "page": time_page}
    parts["visits"] = lambda _folder: time_visits()
    with tempfile.TemporaryDirectory() as temporary:
        folder = write_study(Path(temporary) / "large", FILES)
        met = [parts[name](folder) for name in sys.argv[1:] or parts]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
