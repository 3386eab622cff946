"""What a doctor must be able to read off the first screen."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

import glucopi
from tests.browser.checks import assert_shows
from tests.builders import HILL, as_table, at, trace
from tests.saved.test_version1 import FROZEN
from tests.web.samples import libreview, readings, reference_table

LINGO = "Time of Glucose Reading [T=(local time) +/- (time zone offset)], Measurement(mg/dL)"


def edges(app, line, part):
    box = app.page.locator("#finding tr", has_text=line).locator(f".track .{part}").bounding_box()
    return box["x"], box["x"] + box["width"]


@pytest.mark.parametrize(
    ("title", "is_healthy"), [("Typical person", True), ("Slow recovery", False)]
)
def test_the_scales_agree_with_the_words(app, title, is_healthy):
    assert ("both within the healthy range" in app.open_example(title)) is is_healthy
    for line in ("Control strength", "Recovery delay"):
        left, right = edges(app, line, "healthy")
        assert [left < end < right for end in edges(app, line, "interval")] == [is_healthy] * 2


def test_lows_lead_the_first_screen_and_the_rest_still_fits_on_it(app):
    lows = [(time, 50 if time.hour < 3 else value) for time, value in readings()]
    app.upload(("lows.csv", libreview(lows)))
    assert app.finding().startswith("Glucose is low 1")
    assert "rule out" not in app.finding()
    for card in ("#finding", ".card.trace", ".card.fit", ".card.map"):
        expect(app.page.locator(card)).to_be_in_viewport(ratio=1)


def test_one_click_answers_whether_lows_are_with_diabetes_and_the_next_file_starts_anew(app):
    lows = libreview([(time, 62 if time.hour < 2 else value) for time, value in readings()])
    app.upload(("lows.csv", lows))
    assert "Does this patient have diabetes?" in app.finding()
    expect(app.page.locator("#finding .flag.unsure")).to_contain_text("Glucose is low")
    app.button("Yes, diabetes").click()
    expect(app.page.locator("#finding .flag.alert")).to_contain_text("Glucose is low")
    choice = app.page.locator(".patient-kind summary")
    expect(choice).to_have_text("Patient: Diabetes")
    assert "healthy" not in app.finding()
    choice.click()
    app.page.get_by_role("button", name="Diabetes in pregnancy").click()
    expect(app.page.locator(".trace-key.target")).to_contain_text("63–140")
    app.upload(("next.csv", lows))
    expect(choice).to_have_text("Patient: Not stated")


def test_newer_readings_are_said_beside_the_dates_and_one_click_shows_them(app):
    app.upload(("new sensor.csv", libreview([*readings(140), *readings()[:300]])))
    app.finding()
    app.page.get_by_role("button", name="days of newer readings").click()
    expect(app.page.locator(".menu.days summary")).to_contain_text("17 Mar to 20 Mar 2025")


def test_a_rise_that_is_left_out_gives_its_reason_when_pointed_at_or_brushed(app):
    step = (5, 6.5, 8, 9, 10, 9.5, 9, 8.6, 8.5, 8.5, 8.6, 8.8, 9, 9.1, 8, 7, 6)
    app.upload(("step.csv", as_table(trace({10: HILL, 40: step}))))
    assert "1 rise left out, which is the largest" in app.finding()
    app.page.mouse.move(*app.pixel("analysis-trace", str(at(42)), 8))
    expect(app.page.locator("#analysis-trace .hovertext")).to_contain_text("less than halfway")
    app.drag(at(39), at(48))
    expect(app.notice).to_contain_text("left out of the result: it comes less than halfway")


def test_every_caution_that_changes_the_reading_is_on_the_first_screen(app):
    rows = (f"{time:%Y-%m-%dT%H:%M}-06:00,{min(value + 75, 200)}" for time, value in readings())
    app.go("Cohort")
    with app.page.expect_file_chooser() as chooser:
        app.button("Load your own table").click()
    chooser.value.set_files(
        {"name": "own.csv", "mimeType": "text/csv", "buffer": reference_table()}
    )
    expect(app.notice).to_contain_text("now compares with")
    app.go("Analysis")
    app.upload(("lingo.csv", "\n".join([LINGO, *rows]).encode()))
    for words in (
        "at its upper limit",
        "your own reference",
        "not a diagnosis",
        "worked out",
    ):
        assert words in app.finding()
    expect(app.page.locator("#finding")).to_be_in_viewport(ratio=1)
    app.go("Glucose")
    expect(app.page.locator("#metrics")).to_contain_text("High or very high")
    expect(app.page.locator("#metrics")).to_contain_text("cannot tell")


def test_too_few_peaks_gives_the_reason_and_the_next_step(app):
    app.upload(("short.csv", as_table(trace({40: HILL, 140: HILL}, length=192))))
    assert "Next: Record at least 5 days" in app.finding()
    assert "need 5 usable peaks, and these days hold 2" in app.finding()


def test_an_analysis_of_release_0_1_is_labelled_and_one_click_reanalyses_it(app):
    app.upload(FROZEN)
    assert "Earlier method Outside the range of the healthy reference" in app.finding()
    app.button("Re-analyse for strength and delay").click()
    expect(app.page.locator("#finding")).to_contain_text("Recovery delay")
    saved = glucopi.load(FROZEN)
    assert_shows(app, glucopi.analyze(saved.recording, saved.peaks, region=False))


def test_a_peak_across_midnight_is_listed_under_the_day_it_began(app):
    night = trace({94: HILL}, length=192)
    app.upload(("night.csv", as_table(night)))
    peak = glucopi.analyze(night).peaks[0]
    assert peak.top.date() - peak.start.date() == timedelta(days=1)
    expect(app.peaks).to_contain_text(["Mon 3 Mar"])
    expect(app.peaks.locator(".next-day")).to_have_text("01:15")


def test_the_files_name_survives_a_reload_and_leaves_with_the_patient(app):
    app.upload(("Quintessa.csv", glucopi.example_export("typical")))
    app.finding()
    app.page.reload()
    expect(app.page.locator(".file-name")).to_have_text("Quintessa.csv")
    app.button("Clear patient").click()
    expect(app.button("Choose a file")).to_be_visible()
    assert "Quintessa" not in app.page.evaluate("JSON.stringify(sessionStorage)")


def test_nothing_reaches_past_the_edge_of_a_phone(open_tab, server):
    def assert_fits():
        assert app.page.evaluate("document.documentElement.scrollWidth") <= 390

    app = open_tab(server.url, viewport={"width": 390, "height": 800})
    app.open_example()
    for menu in app.page.locator(".menu > summary").all():
        menu.click()
        panel = app.page.locator(".menu[open] .menu-panel").bounding_box()
        assert 0 <= panel["x"] <= panel["x"] + panel["width"] <= 390
        app.page.keyboard.press("Escape")
    assert_fits()
    for page, chart in (
        ("Glucose", "one-day"),
        ("Report", "sheet-map"),
        ("Follow-up", "visits-peaks"),
        ("Explore", "surface"),
    ):
        app.go(page)
        app.wait_for_chart(chart, "chart.data.length")
        assert_fits()
    app.go("Report")
    expect(app.page.locator(".first > header")).to_be_in_viewport(ratio=0.99)


def test_readings_with_no_peak_still_get_their_metrics(app):
    app.upload(("flat.csv", as_table(trace({}, length=300))))
    assert "Glucose 5.0 mmol/L on average" in app.finding()
    app.go("Glucose")
    expect(app.page.locator("#metrics")).to_contain_text("5.0 mmol/L")
