"""What a page must show of an analysis."""

from playwright.sync_api import expect


def assert_shows(app, analysis):
    """The result is that of all peaks, and the chosen peaks' point is where the API puts it."""
    panel, shown = analysis.panel(), app.finding()
    assert shown.startswith(panel.headline)
    for line in panel.lines:
        assert f"{line.name} {line.value} {line.detail}" in shown
        assert f"{line.range} {line.words}" in shown
    expect(app.page.locator("[data-readout=step]")).to_have_text(f"step {analysis.fit.steps:,}")
    p, i = analysis.fit.point
    near = f"Math.hypot(t.x[0] - {p}, t.y[0] - {i}) < 1e-4"
    app.wait_for_chart("map", f"chart.data.some(t => t.uid == 'patient' && {near})")
