"""Behind a proxy that fails or asks for a new sign-in, and in a browser that is too old."""

import re

import pytest
from playwright.sync_api import expect

import glucopi

PAGE = {"content_type": "text/html", "body": "<h1>Not glucopi</h1>"}
REQUESTS = re.compile(r"/_glucopi/|/_dash-update-component")
SIGN_INS = [
    {"status": 401, "json": {"error": "Unauthorized"}},
    {"status": 403, **PAGE},
    {"status": 302, "headers": {"Location": "/sign-in"}},
    {"status": 200, **PAGE},
]


@pytest.fixture
def tab(open_tab, server):
    """An open example. The browser itself complains of each failed request."""
    app = open_tab(server.url)
    app.open_example()
    return app


def fail_drawing(app, output, fail):
    def proxy(route):
        fail(route) if output in route.request.post_data_json["output"] else route.fallback()

    app.page.route("**/_dash-update-component*", proxy)


def test_a_panel_that_is_not_redrawn_dims_the_page_until_it_has_been(tab):
    main = tab.page.locator("main")
    failures = {
        24: lambda route: route.fulfill(status=502, **PAGE),
        25: lambda route: route.fulfill(**SIGN_INS[0]),
        26: lambda route: route.abort(),
    }
    for day, fail in failures.items():
        fail_drawing(tab, "analysis-trace-readings", fail)
        tab.page.locator(".days summary").click()
        tab.page.get_by_label("Last day").fill(f"2025-03-{day}")
        tab.button("Use these days").click()
        expect(tab.page.locator(".days summary")).to_contain_text(f"to {day} Mar")
        expect(tab.page.locator("#stale")).to_contain_text("out of date")
        expect(main).to_have_css("opacity", "0.4")
        tab.page.unroute_all()
        expect(main).to_have_css("opacity", "1")
        tab.wait_for_chart("analysis-trace", f"chart.data[0].x.at(-1).includes('03-{day}T')")


def test_an_answer_that_is_cut_short_is_asked_for_again(tab):
    tab.page.clock.install()
    fail_drawing(tab, "peak-list", lambda route: route.fulfill(status=200, body='{"resp'))
    with tab.page.expect_response(lambda response: "peak-list" in response.request.post_data):
        tab.button("Remove peak 1").click()
    tab.page.unroute_all()
    tab.page.clock.fast_forward(9_000)
    expect(tab.page.locator("#stale")).to_contain_text("out of date")
    expect(tab.peaks).to_have_count(5)
    tab.page.clock.fast_forward(40_000)
    expect(tab.peaks).to_have_count(4)
    expect(tab.page.locator("#stale")).to_be_empty()


def test_a_page_that_fails_to_be_laid_out_is_laid_out_again(tab):
    fail_drawing(tab, "_pages_content", lambda route: route.fulfill(status=504, **PAGE))
    tab.page.get_by_role("link", name="Report").click()
    expect(tab.page.locator("#stale")).to_contain_text("out of date")
    tab.page.unroute_all()
    expect(tab.page.locator(".sheet.first")).to_be_visible()


def test_an_action_whose_answer_is_lost_says_so_and_the_page_catches_up(tab):
    def lose_the_answer(route):
        route.fetch()
        route.fulfill(status=502, **PAGE)

    tab.page.route("**/action/*", lose_the_answer)
    tab.button("Remove peak 1").click()
    expect(tab.notice).to_contain_text("did not confirm")
    expect(tab.peaks).to_have_count(4)
    expect(tab.page.locator("#connection")).to_be_empty()


def test_an_expired_sign_in_is_named_and_the_work_is_kept(tab):
    connection = tab.page.locator("#connection")
    for answer in SIGN_INS:
        tab.page.route(REQUESTS, lambda route, _request, answer=answer: route.fulfill(**answer))
        tab.button("Clear").click()
        expect(connection).to_contain_text("Sign in again")
        tab.page.unroute_all()
        tab.button("mmol/L").click()
        expect(connection).to_be_empty()
        expect(tab.peaks).to_have_count(5)

    tab.go("Report")
    comment = tab.page.get_by_label("Comment")
    expect(comment).to_be_visible()
    tab.page.route(REQUESTS, lambda route: route.fulfill(**SIGN_INS[0]))
    comment.fill("Typed while signed out")
    with tab.page.context.expect_page() as opened:
        connection.get_by_role("link", name="Sign in again").click()
    opened.value.close()
    with tab.page.expect_response(lambda response: "annotate" in response.url and response.ok):
        tab.page.unroute_all()
    tab.page.reload()
    expect(comment).to_have_value("Typed while signed out")


def test_a_proxys_own_size_limit_is_named(tab):
    tab.page.route("**/upload/*", lambda route: route.fulfill(status=413, **PAGE))
    tab.upload(("export.csv", glucopi.example_export("typical")))
    expect(tab.notice).to_contain_text("The proxy in front of glucopi refused")


def test_a_script_that_does_not_arrive_is_reported(tab):
    tab.page.route("**/plotly.min*.js*", lambda route: route.fulfill(status=502, **PAGE))
    tab.page.reload()
    expect(tab.page.locator("#missing")).to_contain_text("Reload")


def test_the_page_is_loaded_anew_once_the_server_is_another_release(tab):
    def update(route):
        reply = route.fetch().json()
        reply["status"]["release"] = "the next"
        route.fulfill(json=reply)

    tab.page.route("**/action/*", update)
    with tab.page.expect_event("load"):
        tab.button("mg/dL").click()


def test_a_browser_that_is_too_old_is_told_so_though_no_script_runs(app):
    def lack_a_feature(route):
        route.fulfill(content_type="text/css", body=route.fetch().text().replace(":has(a)", ":x"))

    expect(app.page.locator("#too-old")).to_be_hidden()
    app.page.route("**/base.css*", lack_a_feature)
    app.page.route(re.compile(r"\.js"), lambda route: route.fulfill(content_type="text/javascript"))
    app.page.reload()
    expect(app.page.get_by_text("needs a newer browser")).to_be_in_viewport()
    expect(app.page.get_by_text("Loading...")).to_be_hidden()
    app.complaints.clear()
