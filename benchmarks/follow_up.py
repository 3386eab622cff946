"""Time "Add all wear periods" in Chromium: ``python -m benchmarks.follow_up [FILE]``."""

import statistics
import sys
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import glucopi
from glucopi.common.arrays import DAY
from glucopi.trace import wear_periods
from harness.browser import LAPTOP, App, launch
from harness.serving import serve

RUNS = 5
PERIODS = 21
TARGET_SECONDS = 3


def simulated_export() -> bytes:
    """Write simulated fortnights, seven weeks apart, as one plain table."""
    rows = ["time,glucose mmol/L"]
    for number in range(PERIODS):
        one = glucopi.read(glucopi.example_export("typical", number))
        times = np.datetime_as_string(one.times + 49 * number * DAY)
        rows += map("{},{}".format, times, one.values)
    return "\n".join(rows).encode()


def main() -> int:
    """Print the time from the click until the trend is drawn. The status is 1 if it is too long."""
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else None
    content = path.read_bytes() if path else simulated_export()
    periods, seconds = len(wear_periods(glucopi.read(content))), []
    with serve() as server, sync_playwright() as playwright:
        browser = launch(playwright)
        for _ in range(RUNS):
            app = App(browser.new_page(viewport=LAPTOP), server.url)
            app.upload(("export.csv", content))
            app.finding()
            app.go("Follow-up")
            app.wait_for_chart("visits-peaks", "chart.data.length")
            began = time.perf_counter()
            app.page.get_by_role("button", name="Add all").click()
            app.page.locator("#visits-trend .scatterlayer .point").nth(periods).wait_for()
            seconds.append(time.perf_counter() - began)
            app.page.close()
    print(f"{path.name if path else 'A simulated export'}: median and worst of {RUNS}")
    print(
        f"{periods} wear periods drawn: {statistics.median(seconds):.2f} s, {max(seconds):.2f} s "
        f"(target {TARGET_SECONDS})"
    )
    return max(seconds) > TARGET_SECONDS


if __name__ == "__main__":
    sys.exit(main())
