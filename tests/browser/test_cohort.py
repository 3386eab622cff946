"""The Cohort page."""

import csv
import io

from playwright.sync_api import expect

import glucopi

MARKUP = "<a href='x'>b</a>.csv"


def test_many_files_are_placed_sorted_exported_and_opened(app):
    app.go("Cohort")
    app.upload(
        ("=typical.csv", glucopi.example_export("typical")),
        (MARKUP, glucopi.example_export("slow-recovery")),
        ("report.pdf", b"%PDF-1.7"),
    )
    files = app.page.locator("#cohort-files")
    expect(files).to_contain_text("2 placed, 1 failed")
    expect(files).to_contain_text("report.pdf: This is a PDF")
    for order in (["=typical", MARKUP], [MARKUP, "=typical"]):
        files.get_by_role("button", name="Delayed (I)").click()
        expect(files.locator("tbody tr")).to_contain_text(order)

    table = app.download(app.button("Download your files' results as CSV"))[1].decode("utf-8-sig")
    rows = {row["file"]: row for row in csv.DictReader(io.StringIO(table))}
    assert set(rows) == {"'=typical.csv", MARKUP, "report.pdf"}
    app.page.mouse.move(
        *app.pixel("cohort-map", *(float(rows[MARKUP][f"{a}_indicator"]) for a in "pi"))
    )
    expect(app.page.locator("#cohort-map .hoverlayer")).to_contain_text(MARKUP)

    app.button(f"{MARKUP} (simulated)").click()
    assert "toward slower recovery" in app.finding()
    expect(app.page.locator(".file-name")).to_contain_text(MARKUP)


def test_the_reference_is_filtered_by_study_and_group(app):
    app.go("Cohort")
    people = app.page.locator("#reference-people")
    expect(people).to_contain_text("1 to 12 of 81")
    app.button("hall2018").click()
    app.button("prediabetes").click()
    expect(people).to_contain_text("1 to 12 of 14")
    app.button("Next").click()
    expect(people.locator("tbody tr")).to_have_count(2)
    expect(app.page.locator("#cohort-map")).not_to_contain_text("Healthy (")
    app.button("mss2023").click()
    expect(people).to_contain_text("Nobody is in both")


def test_a_reference_of_ones_own_replaces_ours_and_its_markup_stays_text(app):
    app.go("Cohort")
    rows = "".join(f"<i>{n}</i>,healthy,{2 + n / 50},{2 + n % 4 / 10}\n" for n in range(12))
    table = f"id,group,p_indicator,i_indicator\n{rows}z,<b>x</b>,1,1\n".encode()
    with app.page.expect_file_chooser() as chooser:
        app.button("Load your own table").click()
    chooser.value.set_files({"name": "own.csv", "mimeType": "text/csv", "buffer": table})
    expect(app.page.locator("#reference-people")).to_contain_text("<i>3</i>")
    expect(app.page.locator("#cohort-map .legend")).to_contain_text("<b>x</b> (1)")
    app.go("Analysis")
    assert app.open_example().startswith("Outside")
    expect(app.page.locator("#whose-points")).to_contain_text("12 healthy people of your own")
    app.go("Cohort")
    app.button("Back to the built-in reference").click()
    expect(app.page.locator("#cohort-map")).to_contain_text("Healthy (62)")
