"""The main job, with real mouse drags."""

import json
from datetime import timedelta

from playwright.sync_api import expect

import glucopi
from tests.browser.checks import assert_shows
from tests.shared_data import EXPORTS, needs_shared

SLOPPY = timedelta(minutes=20)


def brush_three_peaks_and_compare_with_the_api(app, content):
    recording = glucopi.read(content)
    suggested = glucopi.analyze(recording)
    app.upload(("export.csv", content))
    expect(app.peaks).to_have_count(5)
    expect(app.page.locator("#live")).to_have_attribute("data-state", "playing")
    assert_shows(app, suggested)
    finding = app.finding()

    app.button("Clear").click()
    expect(app.page.locator("#fit")).to_contain_text("No peaks are chosen")
    assert app.finding() == finding
    tallest = sorted(suggested.candidates[2:-2], key=lambda peak: -peak.height_mmol_l)[:3]
    app.wait_for_chart("analysis-trace", "chart.layout.annotations.every(one => one.xref != 'x')")
    unmarked = app.chart("analysis-trace", "chart.layout.shapes.length")
    for number, peak in enumerate(tallest, start=1):
        app.bring_into_view(peak.top)
        view = app.view()
        app.drag(peak.top - 2 * SLOPPY, peak.top + SLOPPY)
        expect(app.peaks).to_have_count(number)
        app.wait_for_chart(
            "analysis-trace", f"chart.layout.shapes.length == {unmarked + 2 * number}"
        )
        assert app.view() == view

    expected = glucopi.analyze(recording, tallest)
    assert_shows(app, expected)
    assert app.finding() == finding
    for chart in ("finding", "analysis-trace", "fit", "map"):
        expect(app.page.locator(f"#{chart}")).to_be_in_viewport(ratio=1)


@needs_shared
def test_a_real_export_goes_from_upload_to_the_map(animated_app):
    export = EXPORTS / "libreview_en_mgdl_us12h_7weeks.csv"
    brush_three_peaks_and_compare_with_the_api(animated_app, export.read_bytes())
    expect(animated_app.button("mg/dL")).to_have_attribute("aria-pressed", "true")


def test_a_downloaded_example_goes_from_upload_to_the_map_and_says_simulated(animated_app):
    link = animated_app.page.get_by_role("link", name="Download CSV: Typical person")
    name, content = animated_app.download(link)
    assert name == "simulated-typical.csv"
    brush_three_peaks_and_compare_with_the_api(animated_app, content)
    for chart in ("analysis-trace", "average", "fit", "map"):
        expect(animated_app.page.locator(f"#{chart}")).to_contain_text("simulated")


def test_the_two_examples_land_on_either_side_of_the_healthy_range(app):
    assert app.open_example("Typical person").startswith("Control strength and recovery")
    app.button("Clear patient").click()
    assert "weaker and slower" in app.open_example("Slow recovery")


def test_the_analysis_survives_a_reload_and_a_change_of_page(app):
    app.open_example()
    app.button("Remove peak 2").click()
    expect(app.peaks).to_have_count(4)
    app.button("mg/dL").click()
    expect(app.page.locator("#analysis-trace")).to_contain_text("mg/dL")
    finding = app.finding()
    app.page.reload()
    assert app.finding() == finding
    app.go("Method")
    app.go("Analysis")
    assert app.finding() == finding
    expect(app.peaks).to_have_count(4)
    for panel in ("analysis-trace", "average", "fit", "finding"):
        expect(app.page.locator(f"#{panel}")).to_contain_text("mg/dL")


def test_a_saved_analysis_reopens_exactly(app):
    app.open_example()
    app.button("Peak 1: end 15 minutes later").click()
    expect(app.button("Undo")).to_be_enabled()
    finding, peaks = app.finding(), app.peaks.all_inner_texts()
    name, content = app.download(app.button("Save analysis"))
    app.button("Clear patient").click()
    expect(app.button("Choose a file")).to_be_visible()
    app.upload((name, content))
    assert (app.finding(), app.peaks.all_inner_texts()) == (finding, peaks)
    assert json.loads(app.download(app.button("Save analysis"))[1]) == json.loads(content)


def test_results_download_as_csv_and_charts_as_images(app, typical):
    app.open_example()
    app.page.get_by_text("Download", exact=True).click()
    name, table = app.download(app.button("Results (CSV)"))
    assert name.startswith("glucopi-simulated-results")
    expect(app.button("Results (CSV)")).to_be_hidden()
    assert f"{typical.fit.p_indicator:.6g}" in table.decode()
    name, image = app.download(app.button("Download the map as PNG"))
    assert (name, image[:4]) == ("glucopi-simulated-map.png", b"\x89PNG")
