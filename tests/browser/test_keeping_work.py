"""Work is not lost to a stray drop, a slow network or a slow double click."""

from playwright.sync_api import expect

import glucopi
from tests.browser.test_uploads import EXAMPLE, TWO_PERIODS

COMMENT = "Well. " * 70 + "Do NOT increase the evening insulin dose."


def test_a_file_on_the_report_asks_before_it_erases_a_visit_and_a_fresh_comment(app):
    app.upload(("Ann <b>early.csv", EXAMPLE))
    app.finding()
    app.go("Follow-up")
    app.upload(("Ann late.csv", TWO_PERIODS))
    expect(app.page.locator(".visit-file")).to_have_text(["Ann late.csv", "Ann <b>early.csv"])
    app.go("Report")
    app.page.get_by_label("Comment").focus()
    app.page.keyboard.insert_text(COMMENT)
    app.button("Clear patient").click()
    dialog = app.page.get_by_role("dialog")
    expect(dialog).to_contain_text("erase 1 follow-up visit and the report’s comment")
    app.page.keyboard.press("Enter")
    expect(dialog).to_be_hidden()
    app.page.reload()
    expect(app.page.locator(".first .sheet-comment")).to_have_text(COMMENT)

    app.upload(("Bob.csv", EXAMPLE))
    app.button("Erase and go on").click()
    expect(app.page.locator(".file-name")).to_have_text("Bob.csv")
    assert "Ann" not in app.page.evaluate("JSON.stringify(sessionStorage)")


def test_groups_typed_down_the_table_on_a_slow_network_lose_no_letter(app):
    groups = ["treated", "healthy", "treated", "healthy"]
    app.go("Cohort")
    app.upload(*((f"{n}.csv", glucopi.example_export("typical", n)) for n in range(len(groups))))
    expect(app.page.locator("#cohort-files input")).to_have_count(len(groups))
    network = app.page.context.new_cdp_session(app.page)
    network.send("Network.enable")
    slow = {"offline": False, "latency": 500, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", slow)
    for number, group in enumerate(groups):
        app.page.get_by_label(f"Group of {number}.csv").click()
        app.page.keyboard.type(group, delay=170)
    app.page.keyboard.press("Enter")
    legend = app.page.locator("#cohort-map .legend")
    expect(legend).to_contain_text("Your healthy (2 simulated)")
    expect(legend).to_contain_text("Your treated (2 simulated)")
    assert [
        field.input_value() for field in app.page.locator("#cohort-files input").all()
    ] == groups


def test_a_slow_double_click_removes_one_peak(app):
    app.open_example()
    app.button("Remove peak 2").hover()
    # With the clock at a stand, the clicks are as close as they would be on any machine.
    app.page.evaluate("Object.defineProperty(Event.prototype, 'timeStamp', { value: 0 })")
    for _ in range(2):
        app.page.mouse.down()
        app.page.mouse.up()
        expect(app.peaks).to_have_count(4)
    app.button("Undo").click()
    expect(app.peaks).to_have_count(5)
    assert sum("remove_peak" in url for url in app.requests) == 1
