"""Files that are awkward, wrong or long."""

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
    flat = "".join(
        f"2024-03-{13 + n // 96} {n % 96 // 4:02}:{n % 4 * 15:02},5.0\n" for n in range(300)
    )
    for content, reason in [
        (b"%PDF-1.7 report", "LibreView"),
        (b"", "empty"),
        (b"\n".join(EXAMPLE.splitlines()[:12]), "too little data"),
        (b"time,glucose (mmol/L)\n" + flat.encode(), "no usable peak"),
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
    expect(app.page.locator("#what-was-read")).to_contain_text("Every 15 min")
    expect(app.page.get_by_text("logged meal", exact=True)).to_be_visible()


def test_an_ambiguous_file_raises_one_question_and_goes_on(app, typical):
    one_day = typical.recording.glucose_mmol_l[:96]
    rows = "".join(f"03/04/2024 {n // 4:02}:{n % 4 * 15:02},{v}\n" for n, v in enumerate(one_day))
    app.upload(("day.csv", b"time,glucose (mmol/L)\n" + rows.encode()))
    app.page.get_by_role("dialog").get_by_role("button", name="Apr").click()
    expect(app.page.locator(".days summary")).to_contain_text("3 Apr 2024")
    assert app.finding().startswith("Too few peaks to tell")
    expect(app.page.locator("#metrics")).to_contain_text("Too little data")
    expect(app.page.get_by_text("logged meal", exact=True)).to_be_hidden()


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
