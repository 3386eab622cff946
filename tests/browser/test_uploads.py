"""Files that are awkward, wrong or long."""

import re
from datetime import date, timedelta

from playwright.sync_api import expect

import glucopi
from glucopi.readers import MAX_BYTES

EXAMPLE = glucopi.example_export("typical")


def moved(export, days):
    """Return the rows of a simulated export, this many days later."""
    rows = []
    for row in export.decode().splitlines()[2:]:
        device, serial, time, rest = row.split(",", 3)
        day = date.fromisoformat(time[:10]) + timedelta(days)
        rows.append(f"{device},{serial},{day}{time[10:]},{rest}\n")
    return "".join(rows).encode()


TWO_PERIODS = EXAMPLE + moved(glucopi.example_export("slow-recovery"), 400)


def test_a_bad_file_gets_its_reason_and_the_open_analysis_stays(app, tmp_path):
    finding = app.open_example()
    for content, reason in [
        (b"%PDF-1.7 report", "LibreView"),
        (b"", "empty"),
        (b"\n".join(EXAMPLE.splitlines()[:12]), "too little data"),
        (b'{"format": "glucopi-analysis", "version": 99}', "newer glucopi"),
    ]:
        app.upload(("export.csv", content))
        expect(app.notice).to_contain_text(reason)
    huge = tmp_path / "huge.csv"
    with huge.open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    app.page.locator("input[type=file]").set_input_files(huge)
    expect(app.notice).to_contain_text("50 MB")
    assert app.finding() == finding


def test_the_same_file_can_be_picked_twice(app, tmp_path):
    path = tmp_path / "export.csv"
    path.write_bytes(EXAMPLE)
    for opener in ("Choose a file", "Open another file"):
        with app.page.expect_file_chooser() as chooser:
            app.button(opener).click()
        chooser.value.set_files(path)
        expect(app.peaks).to_have_count(5)
        app.button("Clear").click()
        expect(app.peaks).to_have_count(0)


def test_a_file_can_be_dropped_and_markup_in_its_name_is_text(app):
    name = "<img src=x onerror=alert(1)>.csv"
    transfer = app.page.evaluate_handle(
        "([name, text]) => { const t = new DataTransfer();"
        " t.items.add(new File([text], name)); return t; }",
        [name, EXAMPLE.decode()],
    )
    app.page.dispatch_event(".drop-zone", "drop", {"dataTransfer": transfer})
    expect(app.page.locator(".file-name")).to_have_text(name)
    expect(app.page.get_by_text("logged meal", exact=True)).to_be_visible()
    app.go("Glucose")
    expect(app.page.locator("#what-was-read")).to_contain_text("Every 15 min")


def test_an_ambiguous_file_raises_one_question_and_goes_on(app, typical):
    one_day = typical.recording.glucose_mmol_l[:96]
    rows = "".join(f"03/04/2024 {n // 4:02}:{n % 4 * 15:02},{v}\n" for n, v in enumerate(one_day))
    app.upload(("day.csv", b"time,glucose (mmol/L)\n" + rows.encode()))
    expect(app.page.get_by_role("dialog")).to_be_visible()
    expect(app.page.locator("#busy")).to_have_css("display", "none")
    app.page.get_by_role("dialog").get_by_role("button", name="Apr").click()
    expect(app.page.locator(".days summary")).to_contain_text("3 Apr 2024")
    assert app.finding().startswith("Too few days")
    expect(app.page.get_by_text("logged meal", exact=True)).to_be_hidden()
    app.go("Glucose")
    expect(app.page.locator("#metrics")).to_contain_text("The figures rest on 1 day")


def test_a_long_export_opens_on_its_latest_period_and_offers_the_others(app):
    app.upload(("long.csv", TWO_PERIODS))
    days = app.page.locator(".days summary")
    expect(days).to_contain_text("21 Apr to 4 May 2026")
    days.click()
    app.page.get_by_role("button", name="17 Mar to 30 Mar 2025").click()
    expect(days).to_contain_text("17 Mar to 30 Mar 2025")
    days.click()
    app.page.get_by_label("Last day").fill("2025-03-24")
    app.button("Use these days").click()
    expect(days).to_contain_text("17 Mar to 24 Mar 2025")
    app.wait_for_chart("analysis-trace", "chart.data[0].x.at(-1).startsWith('2025-03-24')")
    app.button("Undo").click()
    expect(days).to_contain_text("17 Mar to 30 Mar 2025")


def test_a_cohort_upload_can_be_cancelled_and_the_files_so_far_stay(app):
    app.go("Cohort")
    sent = []
    app.page.route("**/upload/cohort", lambda route: sent.append(route))
    app.upload(*((f"{number}.csv", EXAMPLE) for number in range(45)))  # more than one request takes
    expect(app.page.locator("#busy")).to_contain_text("0 of 45")
    app.button("Cancel").click()
    sent[0].continue_()
    expect(app.notice).to_contain_text("Cancelled")
    expect(app.page.locator("main")).to_contain_text(re.compile(r"Your files: [1-3]?\d placed"))
    expect(app.page.locator("#busy")).to_be_empty()
    assert len(sent) == 1


def test_a_field_is_sent_once_on_leaving_it_and_typing_goes_on_through_the_redraw(app):
    app.go("Cohort")
    app.upload(*((f"{n}.csv", glucopi.example_export("typical", n)) for n in range(2)))
    first, second = (app.page.get_by_label(f"Group of {n}.csv") for n in range(2))
    expect(second).to_be_visible()
    held = []
    app.page.route("**/action/set_group", lambda route: held.append(route), times=1)
    first.fill("treated")
    second.click()
    app.page.keyboard.type("con")
    held[0].continue_()
    expect(app.page.locator("#cohort-comparison")).to_contain_text("treated")
    expect(app.page.locator("#cohort-map")).to_contain_text("treated")
    expect(second).to_be_focused()
    app.page.keyboard.type("trol\n")
    expect(app.page.locator("#cohort-comparison")).to_contain_text("control")
    assert sum("set_group" in url for url in app.requests) == 2
