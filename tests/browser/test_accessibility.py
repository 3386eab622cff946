"""axe-core and the layout, on every page."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import glucopi

READY = {
    "Analysis": "#live[data-state=done] .flag",
    "Glucose": "#one-day .scatterlayer",
    "Report": "#sheet-profile .legend",
    "Follow-up": "#visits table",
    "Explore": "#surface .contour",
    "Cohort": "#cohort-map .legend",
    "Method": "#try .legend",
}


def serious_findings(app):
    violations = Axe().run(app.page).response["violations"]
    return [
        (violation["id"], [node["html"][:120] for node in violation["nodes"][:3]])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]


def test_axe_finds_nothing_serious_before_a_file_is_open(app):
    app.upload(("report.pdf", b"%PDF-1.7"))
    expect(app.notice).to_contain_text("PDF")
    assert serious_findings(app) == []


@pytest.mark.parametrize("page", READY)
def test_axe_finds_nothing_serious_and_nothing_overflows_from_tablet_to_wide_monitor(app, page):
    app.open_example()
    app.button("Remove peak 1").click()
    app.go(page)
    expect(app.page.locator(READY[page]).first).to_be_visible()
    if page == "Analysis":
        app.page.locator(".days summary").click()
    if page == "Cohort":
        app.upload(("a.csv", glucopi.example_export("typical")), ("b.pdf", b"%PDF-1.7"))
        expect(app.page.locator("#cohort-files")).to_contain_text("1 failed")
    assert serious_findings(app) == []
    for width, height in ((768, 1024), (1024, 768), (2560, 1440)):
        app.page.set_viewport_size({"width": width, "height": height})
        assert app.page.evaluate("() => document.documentElement.scrollWidth") <= width


def test_an_unknown_address_offers_the_way_back(open_tab, server):
    app = open_tab(server.url + "nowhere")
    app.page.get_by_role("link", name="Go to the Analysis page").click()
    expect(app.button("Choose a file")).to_be_visible()
