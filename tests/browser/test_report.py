"""The report and the follow-up."""

import io
import unicodedata

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import glucopi
from glucopi import saved
from tests.browser.test_uploads import EXAMPLE, TWO_PERIODS, moved
from tests.builders import day, meal_days

SMALLEST_TYPE = """sheets => Math.min(...[...sheets.querySelectorAll('*')]
    .filter(part => part.checkVisibility())
    .filter(part => [...part.childNodes].some(node => node.nodeValue?.trim()))
    .map(part => parseFloat(getComputedStyle(part).fontSize)))"""
OVERPRINTED = """sheet => {
    const labels = [...sheet.querySelectorAll('svg text, .sheet-days p')]
        .filter(label => label.textContent.trim())
        .map(label => {
            const text = document.createRange();
            text.selectNodeContents(label);
            return [label.textContent, text.getBoundingClientRect()];
        });
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    return labels.flatMap(([one, a], n) =>
        labels.slice(0, n).filter(([, b]) => meet(a, b)).map(([other]) => [one, other]));
}"""
PIXELS_IN_8_POINTS = 8 * 96 / 72


def printed(app, paper):
    """Return the text of each page, having checked that all of it can be read."""
    for chart in ("map", "fit", "profile"):
        app.wait_for_chart(f"sheet-{chart}", "chart.layout.xaxis")
    assert app.page.locator(".sheets").evaluate(SMALLEST_TYPE) >= PIXELS_IN_8_POINTS
    assert app.page.locator(".sheet.first").evaluate(OVERPRINTED) == []
    pages = PdfReader(io.BytesIO(app.page.pdf(format=paper))).pages
    # Some fonts print "fi" as one ligature.
    return ["".join(unicodedata.normalize("NFKC", page.extract_text()).split()) for page in pages]


def assert_holds(text, *phrases):
    assert [phrase for phrase in phrases if "".join(phrase.split()) not in text] == []


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_report_prints_on_one_page_with_all_its_parts(app, typical, paper):
    app.open_example()
    app.go("Report")
    app.page.get_by_label("Label").fill("<b>Room B</b>")
    with app.page.expect_response(
        lambda r: "annotate" in r.url and "spring" in r.request.post_data
    ):
        app.page.get_by_label("Comment").fill("Well.\nSee again in spring.")
    app.page.reload()
    comment = app.page.locator(".first .sheet-comment")
    expect(comment).to_contain_text("See again in spring.")
    assert comment.inner_text() == "Well.\nSee again in spring."
    (text,) = printed(app, paper)
    panel = typical.panel()
    assert_holds(text, panel.headline, panel.lows, *(line.value for line in panel.lines))
    assert_holds(text, "Patient’s name", "<b>Room B</b>", "See again in spring.", "simulated data")
    assert_holds(text, "17 Mar to 30 Mar 2025", "Mon 17", "Sun 30", "Daily profile", "GMI")
    assert_holds(text, f"glucopi {glucopi.__version__}", "62 healthy people", "not a diagnosis")
    assert "Clearpatient" not in text


def test_what_one_page_cannot_hold_goes_to_a_second(app):
    lines = EXAMPLE.decode().splitlines(keepends=True)
    dose = "Simulated sensor,simulated,2025-03-18 08:00,4,,,,4,,,,,,,,,,,\n"
    content = "".join([*lines[:700], *lines[100:110], dose]).encode()
    recording = glucopi.read(content)
    analysis = glucopi.analyze(recording, glucopi.analyze(recording, region=False).candidates)
    app.upload(("saved.json", saved.to_bytes(analysis)))
    app.finding()
    app.go("Report")
    app.page.get_by_label("Label").fill("W" * 80)
    app.page.get_by_label("Comment").fill("A line.\n" * 30 + "last word")
    first, second = printed(app, "Letter")
    assert_holds(first, "Diabetes is assumed", "The figures rest on", "See the second page")
    assert_holds(second, "last word", "simulated data")


@pytest.mark.parametrize("length", [30, 59, 92])
def test_a_long_window_with_lows_and_highs_still_prints_on_one_page(app, length):
    readings = meal_days(0, length - 1)
    by_day = readings.values.reshape(length, 96)
    by_day[:, 4:12], by_day[:, 56:72] = 2.8, 15
    analysis = glucopi.analyze(readings, start=day(0), region=False, patient="pregnancy")
    app.upload(("saved.json", saved.to_bytes(analysis)))
    app.finding()
    app.go("Report")
    (text,) = printed(app, "Letter")
    assert_holds(text, "Often low from 01:00 to 03:00", "3.5–7.8")
    assert "3.9–10" not in text
    expect(app.page.locator(".sheet-days img")).to_have_count(length)


def test_a_later_visit_is_named_and_one_click_reports_on_it(app):
    app.upload(("early.csv", EXAMPLE))
    app.finding()
    app.go("Follow-up")
    app.upload(("long.csv", TWO_PERIODS))
    expect(app.page.locator("#visits tbody tr")).to_have_count(2)
    app.go("Report")
    dates = app.page.locator(".first > header strong")
    expect(dates).to_have_text("17 Mar to 30 Mar 2025")
    app.button("Report on the later visit").click()
    expect(dates).not_to_have_text("17 Mar to 30 Mar 2025")
    expect(app.page.locator(".second")).to_contain_text("Since the visit before, 17 Mar")


def test_follow_up_joins_another_period_and_a_saved_analysis(app):
    app.upload(("long.csv", TWO_PERIODS))
    app.finding()
    app.go("Follow-up")
    app.page.locator("#other-periods").get_by_role("button", name="17 Mar to 30 Mar 2025").click()
    expect(app.page.locator("#latest-change")).to_contain_text(
        "Control is weaker, and recovery is slower"
    )

    header = b"".join(EXAMPLE.splitlines(keepends=True)[:2])
    earlier = glucopi.analyze(glucopi.read(header + moved(EXAMPLE, -100)))
    app.upload(("earlier.json", saved.to_bytes(earlier)))
    rows = app.page.locator("#visits tbody tr")
    expect(rows).to_contain_text(["slower", "no clear change", "1: 7 Dec"])
    app.wait_for_chart("visits-trend", "chart.data[4]?.error_y.array.length == 3")
    app.button("Compare visit 2 with the one before").click()
    expect(app.page.locator("#latest-change")).to_contain_text("No clear change in control")
    app.wait_for_chart("visits-peaks", "chart.data[0].name.startsWith('7 Dec')")
    app.button("Remove visit 1").click()
    expect(rows).to_have_count(2)
    app.go("Report")
    _, second = printed(app, "Letter")
    assert_holds(second, "Since the visit before, 17 Mar to 30 Mar 2025", "recovery is slower")


def test_a_day_typed_for_a_visit_survives_another_visits_arrival(app):
    app.upload(("long.csv", TWO_PERIODS))
    app.finding()
    app.go("Follow-up")
    first_day = app.page.locator("form[data-action=add_period]").get_by_label("First day")
    first_day.fill("2025-03-18")
    app.page.locator("#other-periods button").click()
    expect(app.page.locator("#visits tbody tr")).to_have_count(2)
    expect(first_day).to_have_value("2025-03-18")
