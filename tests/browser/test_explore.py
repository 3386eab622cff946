"""The Explore and Method pages."""

from playwright.sync_api import expect

import glucopi
from glucopi.common.wording import format_time

FITTED = "chart.data.some(t => t.name?.startsWith('Peak kept'))"


def explore(app):
    app.open_example()
    app.go("Explore")
    app.wait_for_chart("explore-map", FITTED)


def test_clicking_a_picture_includes_the_peak_and_moves_the_point(app, typical):
    explore(app)
    pictures = app.page.locator(".candidate")
    expect(pictures).to_have_count(len(typical.candidates))
    expect(pictures.get_by_text("set aside")).to_have_count(2 * (len(typical.candidates) // 5))
    expect(app.page.locator("#explore-finding")).to_contain_text(typical.panel().headline)
    tallest = max(typical.candidates, key=lambda peak: peak.height_mmol_l)
    app.button("Height").click()
    expect(pictures.first).to_contain_text(format_time(tallest.top))
    pictures.first.click()
    expect(pictures.first).to_have_attribute("aria-pressed", "true")
    moved = glucopi.analyze(typical.recording, [*typical.peaks, tallest], region=False).fit
    app.wait_for_chart(
        "explore-map",
        f"Math.abs(chart.data.find(t => t.uid == 'patient')?.x[0] - {moved.p_indicator}) < 1e-4",
    )
    expect(app.page.locator("#influence tbody tr")).to_have_count(6)
    app.wait_for_chart("surface", "chart.data[0]?.type == 'contour'")
    table = app.download(app.button("Download every peak and its fit as CSV"))[1]
    assert len(table.splitlines()) == 1 + len(typical.candidates)


def test_the_map_and_the_trace_are_linked_both_ways(app, typical):
    explore(app)
    fits = {p: glucopi.fit_peak(p.glucose_mmol_l, typical.sigma_mmol_l) for p in typical.candidates}
    outermost = max(fits, key=lambda peak: fits[peak].i_indicator)
    app.page.mouse.move(*app.pixel("explore-map", *fits[outermost].point))
    expect(app.page.locator(".candidate.linked")).to_contain_text(format_time(outermost.top))
    band = app.page.locator(".link-mark.band").bounding_box()
    assert band["x"] < app.pixel("explore-trace", str(outermost.top))[0] < band["x"] + band["width"]

    other = max(set(fits) - {outermost}, key=lambda peak: max(peak.glucose_mmol_l))
    app.page.mouse.move(*app.pixel("explore-trace", str(other.top), max(other.glucose_mmol_l)))
    expect(app.page.locator(".candidate.linked")).to_contain_text(format_time(other.top))
    x, y = app.pixel("explore-map", *fits[other].point)
    ring = app.page.locator(".link-mark.ring").bounding_box()
    assert 0 < x - ring["x"] < ring["width"]
    assert 0 < y - ring["y"] < ring["height"]


def test_named_selections_stand_side_by_side_and_their_names_stay_text(app):
    explore(app)
    name = "<b>x</b> %{x} &amp;"
    app.page.get_by_label("Name for the chosen peaks").fill(name)
    app.button("Keep selection").click()
    app.button("Week 1 against week 2").click()
    rows = app.page.locator("#selections tbody tr")
    expect(rows).to_contain_text([name, "Week 1", "Week 2"])
    expect(rows.last.locator("td").nth(-2)).to_contain_text(" to ")
    for chart in ("selection-peaks", "selection-map"):
        expect(app.page.locator(f"#{chart} .legend")).to_contain_text(name)
    app.button("Remove Week 1").click()
    expect(rows).to_have_count(2)


def test_the_method_pages_sliders_change_the_model(app):
    app.go("Method")
    result = app.page.locator("#try-result dd").first
    expect(result).to_contain_text("0.0")
    fitted = result.inner_text()
    app.page.get_by_label("Immediate gain").fill("0")
    expect(result).not_to_have_text(fitted)
    assert float(result.inner_text()) > float(fitted)
    app.button("Back to the fitted values").click()
    expect(result).to_have_text(fitted)
    expect(app.page.locator("main")).to_contain_text("WO2022232938A1")
