"""Time the Analysis and Glucose pages in Chromium: ``python -m benchmarks.browser [FILE]``.

Every time is taken inside the page, from the user's event to the frame that shows its result.
"""

import math
import statistics
import sys
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

import glucopi
from glucopi import saved
from glucopi.common.arrays import DAY
from harness.browser import LAPTOP, App, launch
from harness.serving import serve

RUNS = 7
LONGEST_DAYS = 92

_TIME_UNTIL = """([event, selector, count]) => {
  window.measured = new Promise((resolve) => addEventListener(event, () => {
    const began = performance.now();
    const check = () => document.querySelectorAll(selector).length >= count
      ? setTimeout(() => resolve((performance.now() - began) / 1000))
      : requestAnimationFrame(check);
    requestAnimationFrame(check);
  }, { once: true, capture: true }));
}"""

_COUNT_FRAMES = """() => new Promise((resolve) => {
  const curves = new Set();
  let began;
  const look = (now) => {
    const playing = document.getElementById("live").dataset.state === "playing";
    if (began && !playing) return resolve(curves.size / ((now - began) / 1000));
    if (playing) {
      began ??= now;
      curves.add(document.querySelector("#fit .tracemodel .js-line")?.getAttribute("d"));
    }
    requestAnimationFrame(look);
  };
  requestAnimationFrame(look);
})"""

_SHADED = "#analysis-trace .shapelayer path"
_GLUCOSE_DRAWN = (
    ".page:has(#profile .legend):has(#one-day .js-line):has(.day-cell):has(#episodes > *)"
)


def time_drop(app: Any, content: bytes) -> float:
    """Return the seconds from choosing a file to its trace being drawn with its peaks."""
    app.page.evaluate(_TIME_UNTIL, ["change", _SHADED, 1])
    app.upload(("export.csv", content))
    return float(app.page.evaluate("window.measured"))


def time_brush(app: Any, peak: glucopi.Peak) -> float:
    """Return the seconds from releasing the mouse to the new peak being shaded."""
    app.bring_into_view(peak.top)
    app.page.evaluate(_TIME_UNTIL, ["pointerup", _SHADED, app.page.locator(_SHADED).count() + 1])
    app.drag(peak.start, peak.end)
    return float(app.page.evaluate("window.measured"))


def time_glucose_page(app: Any) -> float:
    """Return the seconds from a click on Glucose to all of that page being drawn."""
    app.page.evaluate(_TIME_UNTIL, ["click", _GLUCOSE_DRAWN, 1])
    app.go("Glucose")
    return float(app.page.evaluate("window.measured"))


def longest_window(recording: glucopi.Recording) -> bytes:
    """Save an analysis of 92 days, made by repeating a fortnight's readings."""
    repeats = math.ceil(LONGEST_DAYS / 14)
    columns: dict[str, Any] = {
        name: np.tile(getattr(recording, name), repeats)
        for name in ("values", "out_of_range", "clipped")
    }
    times = np.concatenate([recording.times + 14 * n * DAY for n in range(repeats)])
    repeated = replace(recording, times=times, **columns)
    first = times[0].item().date()
    last = first + timedelta(days=LONGEST_DAYS - 1)
    return saved.to_bytes(glucopi.analyze(repeated, start=first, end=last, region=False))


def main() -> None:
    """Print the median and the worst of each measure."""
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else None
    content = path.read_bytes() if path else glucopi.example_export("typical")
    analysis = glucopi.analyze(glucopi.read(content), region=False)
    free = [peak for peak in analysis.candidates[3:] if peak not in analysis.peaks]
    quarter = longest_window(analysis.recording)
    drops, brushes, rates = [], [], []
    glucose_pages: dict[int, list[float]] = {14: [], LONGEST_DAYS: []}
    with serve() as server, sync_playwright() as playwright:
        browser = launch(playwright)
        for peak in free[:RUNS]:
            app = App(browser.new_page(viewport=LAPTOP), server.url)
            app.page.wait_for_function("() => window.Plotly")
            app.page.wait_for_timeout(1000)  # the user looks for the file
            drops.append(time_drop(app, content))
            rates.append(app.page.evaluate(_COUNT_FRAMES))
            app.finding()
            brushes.append(time_brush(app, peak))
            app.finding()
            glucose_pages[14].append(time_glucose_page(app))
            app.go("Analysis")
            app.upload(("quarter.json", quarter))
            app.page.wait_for_timeout(6000)  # the fit plays to its end
            glucose_pages[LONGEST_DAYS].append(time_glucose_page(app))
            app.page.close()
    print(f"{path.name if path else 'A simulated 14-day export'}: median and worst of {len(drops)}")
    print(f"Drop to trace: {statistics.median(drops):.2f} s, {max(drops):.2f} s (target 1.5)")
    print(f"Brush:         {statistics.median(brushes):.2f} s, {max(brushes):.2f} s (target 0.3)")
    print(f"Live fit:      {statistics.median(rates):.0f}, {min(rates):.0f} frames/s (target 10)")
    for (days, seconds), target in zip(glucose_pages.items(), (1, 2.5), strict=True):
        figures = f"{statistics.median(seconds):.2f} s, {max(seconds):.2f} s"
        print(f"Glucose page, {days} days: {figures} (target {target})")


if __name__ == "__main__":
    main()
