"""The report and the follow-up."""

import io
import unicodedata

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import glucopi
from glucopi import saved
from tests.browser.test_uploads import EXAMPLE, TWO_PERIODS, moved


def printed(app, paper):
    for chart in ("map", "days", "fit", "profile"):
        app.wait_for_chart(f"sheet-{chart}", "chart.layout.xaxis")
    pages = PdfReader(io.BytesIO(app.page.pdf(format=paper))).pages
    assert len(pages) == 1
    # Some fonts print "fi" as one ligature.
    return "".join(unicodedata.normalize("NFKC", pages[0].extract_text()).split())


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
    expect(app.page.locator(".sheet")).to_contain_text("See again in spring.")
    assert app.page.locator("#sheet-comment").inner_text() == "Well.\nSee again in spring."
    text = printed(app, paper)
    assert_holds(
        text,
        *(
            typical.panel().headline,
            *(line.value for line in typical.panel().lines),
            "Patient’s name",
            "Mon 17 Mar",
            "Sun 30 Mar",
        ),
        *("<b>Room B</b>", "See again in spring.", "simulated data"),
        *("17 Mar to 30 Mar 2025", f"glucopi {glucopi.__version__}", "62 healthy people"),
        *(
            "90% interval",
            "Targets for diabetes",
            "Episodes",
            "GMI",
            "Daily profile",
            "not a diagnosis",
        ),
    )
    assert "Clearpatient" not in text


def test_a_report_full_of_cautions_and_text_still_prints_on_one_page(app):
    lines = EXAMPLE.decode().splitlines(keepends=True)
    dose = "Simulated sensor,simulated,2025-03-18 08:00,4,,,,4,,,,,,,,,,,\n"
    content = "".join([*lines[:700], *lines[100:110], dose]).encode()
    recording = glucopi.read(content)
    analysis = glucopi.analyze(recording, glucopi.analyze(recording, region=False).candidates)
    app.upload(("saved.json", saved.to_bytes(analysis)))
    app.finding()
    app.go("Report")
    app.page.get_by_label("Label").fill("W" * 80)
    app.page.get_by_label("Comment").fill("WWW " * 97 + "last word")
    assert_holds(
        printed(app, "Letter"),
        "Insulin was logged",
        "Too little data",
        "last word",
        "not a diagnosis",
    )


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
    assert_holds(
        printed(app, "Letter"),
        "Since the visit before, 17 Mar to 30 Mar 2025",
        "recovery is slower",
        "rose most",
    )


def test_a_day_typed_for_a_visit_survives_another_visits_arrival(app):
    app.upload(("long.csv", TWO_PERIODS))
    app.finding()
    app.go("Follow-up")
    first_day = app.page.locator("form[data-action=add_period]").get_by_label("First day")
    first_day.fill("2025-03-18")
    app.page.locator("#other-periods button").click()
    expect(app.page.locator("#visits tbody tr")).to_have_count(2)
    expect(first_day).to_have_value("2025-03-18")
