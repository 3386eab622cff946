"""Choosing peaks, by mouse and by keyboard."""

from datetime import timedelta

from playwright.sync_api import expect

from tests.browser.checks import assert_shows

HOUR = timedelta(hours=1)


def test_a_brush_over_a_gap_or_a_chosen_peak_gets_a_reason(app, typical):
    finding = app.open_example()
    taken = typical.peaks[2]
    app.bring_into_view(taken.top)
    app.drag(taken.top - HOUR / 2, taken.top + HOUR / 2)
    expect(app.notice).to_contain_text("already chosen")
    expect(app.page.locator(".brush")).to_have_count(0)
    app.bring_into_view("2025-03-25 04:00")
    app.drag("2025-03-25 01:00", "2025-03-25 07:00")
    expect(app.notice).to_contain_text("gap in the readings")
    expect(app.peaks).to_have_count(5)
    assert app.finding() == finding


def test_an_exact_span_is_kept_as_dragged_and_can_be_undone(app, typical):
    app.open_example()
    peak = typical.peaks[2]
    expect(app.page.locator(".readouts")).to_be_visible()
    app.button("Clear").click()
    expect(app.peaks).to_have_count(0)
    expect(app.page.locator(".readouts")).to_be_hidden()
    app.button("Exact span").click()
    app.button("1 day").click()
    app.page.locator(".overview").click(position={"x": 1, "y": 5})
    app.bring_into_view(peak.top)
    app.drag(peak.top - HOUR / 2, peak.top + HOUR / 2)
    expect(app.peaks).to_contain_text([f"{peak.top - HOUR / 2:%H:%M}"])
    expect(app.page.locator("#cautions")).to_contain_text("Only 1 peak")
    app.button("Undo").click()
    expect(app.peaks).to_have_count(0)
    app.button("Suggest").click()
    expect(app.peaks).to_have_count(5)
    assert_shows(app, typical)


def test_the_overview_moves_the_view_and_a_change_of_unit_keeps_it(app):
    app.open_example()
    overview = app.page.locator(".overview")
    overview.click(position={"x": overview.bounding_box()["width"] - 2, "y": 10})
    assert [edge[:10] for edge in app.view()] == ["2025-03-28", "2025-03-31"]
    app.button("mg/dL").click()
    expect(app.page.locator("#analysis-trace")).to_contain_text("mg/dL")
    assert [edge[:10] for edge in app.view()] == ["2025-03-28", "2025-03-31"]


def tab_to(app, control):
    for _ in range(150):
        if control.evaluate("element => element === document.activeElement"):
            return
        app.page.keyboard.press("Tab")
    raise AssertionError("the control cannot be reached with Tab")


def test_the_whole_job_can_be_done_by_keyboard(app, typical):
    def press(control):
        tab_to(app, control)
        app.page.keyboard.press("Enter")

    press(app.button("Typical person (simulated)"))
    app.finding()
    press(app.button("Peak 1: start 15 minutes earlier"))
    expect(app.peaks.first).to_contain_text(f"{typical.peaks[0].start - HOUR / 4:%H:%M}")
    expect(app.button("Peak 1: start 15 minutes earlier")).to_be_focused()
    press(app.button("Remove peak 5"))
    expect(app.peaks).to_have_count(4)
    press(app.page.get_by_text("Add", exact=True))
    tab_to(app, app.page.get_by_label("Candidate peak"))
    app.page.keyboard.press("End")
    press(app.button("Add this peak"))
    expect(app.peaks).to_have_count(5)
    expect(app.peaks.last).to_contain_text(f"{typical.candidates[-1].start:%H:%M}")
    press(app.page.get_by_role("link", name="Report"))
    expect(app.page.locator(".sheet.first")).to_contain_text(typical.panel().headline)


def test_a_span_can_be_typed(app, typical):
    app.open_example()
    peak = next(peak for peak in typical.candidates if peak not in typical.peaks)
    app.page.get_by_text("Add", exact=True).click()
    app.page.get_by_label("From", exact=True).fill(f"{peak.start:%Y-%m-%dT%H:%M}")
    app.page.get_by_label("To", exact=True).fill(f"{peak.end:%Y-%m-%dT%H:%M}")
    app.button("Add this exact span").click()
    expect(app.peaks).to_have_count(6)
    expect(app.page.locator("#cautions")).to_contain_text("6 peaks chosen")


def test_a_double_click_adds_or_removes_once_but_moves_an_edge_twice(app, typical):
    def double_click(name):
        """Make both clicks before the server has answered the first."""
        app.button(name).evaluate(
            "button => [1, 2].forEach(detail => button.dispatchEvent("
            "new MouseEvent('click', {detail, bubbles: true, cancelable: true,"
            " clientX: button.getBoundingClientRect().x})))"
        )

    app.open_example()
    double_click("Peak 1: start 15 minutes earlier")
    expect(app.peaks.first).to_contain_text(f"{typical.peaks[0].start - HOUR / 2:%H:%M}")
    double_click("Remove peak 2")
    expect(app.peaks).to_have_count(4)
    app.page.get_by_text("Add", exact=True).click()
    double_click("Add this peak")
    expect(app.peaks).to_have_count(5)
    app.finding()
    sent = [url.rpartition("/")[2] for url in app.requests if "/action/" in url]
    assert sent[-4:] == ["adjust_peak", "adjust_peak", "remove_peak", "toggle_candidate"]
