"""Privacy in the browser, and what the page does when the server fails it."""

import pytest
from playwright.sync_api import expect

import glucopi
from harness.browser import App
from harness.serving import serve


def test_another_tab_and_a_duplicated_tab_see_nothing(app):
    app.open_example()
    with app.page.expect_popup() as popup:
        app.page.evaluate("() => { window.open(location.href); }")  # copies the tab's storage
    for page in (popup.value, app.page.context.new_page()):
        expect(App(page, app.url).button("Choose a file")).to_be_visible()
    app.page.reload()
    expect(app.peaks).to_have_count(5)


def test_a_files_name_is_never_sent_or_kept_past_the_tab_and_clearing_empties_the_page(app):
    sent = []
    app.page.on("request", lambda r: sent.append(f"{r.url} {r.headers} {r.post_data_buffer}"))
    app.upload(("JaneRoe_glucose.csv", glucopi.example_export("typical")))
    app.finding()
    assert "JaneRoe" in app.page.content()
    lasting = app.page.evaluate("() => JSON.stringify([localStorage, document.cookie])")
    assert "JaneRoe" not in "".join([*sent, lasting])
    app.button("Clear patient").click()
    expect(app.page.locator("main")).not_to_contain_text("17 Mar")
    assert "JaneRoe" not in app.page.content()


def test_an_expired_tab_says_so_and_can_go_on(open_tab):
    with serve(GLUCOPI_IDLE_MINUTES="0.1") as server:
        app = open_tab(server.url)
        app.open_example()
        expect(app.notice).to_contain_text("no longer on the server")
        expect(app.page.locator("main")).not_to_contain_text("17 Mar")
        assert app.open_example()
    assert [text for text in app.complaints if "ERR_CONNECTION" not in text] == []


def test_a_restart_under_a_path_prefix_is_reported_and_the_page_recovers(open_tab):
    with serve(GLUCOPI_URL_PREFIX="/clinic/glucopi") as server:
        app = open_tab(server.url)
        app.open_example()
        app.go("Report")
        expect(app.page.locator(".sheet.first")).to_be_visible()
        assert app.page.url.endswith("/clinic/glucopi/report")
        assert app.complaints == []
        server.stop()
    app.button("mg/dL").click()
    expect(app.page.locator("#connection")).to_contain_text("not answering")
    with serve(server.port, GLUCOPI_URL_PREFIX="/clinic/glucopi"):
        expect(app.notice).to_contain_text("restarted")
        expect(app.page.locator("#connection")).to_be_empty()
        app.go("Analysis")
        assert app.open_example()


def test_a_store_that_cannot_be_reached_is_reported(open_tab, tmp_path):
    with serve(GLUCOPI_REDIS_URL=f"unix://{tmp_path}/no-redis.sock") as server:
        app = open_tab(server.url)
        expect(app.page.locator("#connection")).to_contain_text("data store")


@pytest.mark.parametrize(
    "page", ["Analysis", "Glucose", "Explore", "Cohort", "Report", "Follow-up", "Method"]
)
def test_no_chart_has_a_cloud_button(app, page):
    app.open_example()
    app.go(page)
    charts = app.page.locator(".js-plotly-plot")
    expect(charts).not_to_have_count(0)
    expect(charts).to_have_count(app.page.locator(".chart").count())
    assert set(charts.evaluate_all("all => all.map(c => c._context.showSendToCloud)")) == {False}
    expect(app.page.locator(".modebar-btn")).to_have_count(0)


def test_a_cleared_patient_leaves_no_trace_or_indicator_in_the_document(app):
    app.open_example()
    expect(app.page.locator("#analysis-trace")).to_contain_text("17 Mar")
    app.button("Clear patient").click()
    expect(app.page.locator("[data-readout=p]")).to_be_empty()
    expect(app.page.locator("main")).not_to_contain_text("17 Mar")
