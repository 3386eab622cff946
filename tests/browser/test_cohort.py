"""The Cohort page."""

import csv
import io

from playwright.sync_api import expect

import glucopi
from tests.cohort.studies import export, long_table, study, zipped
from tests.web.samples import AMBIGUOUS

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
        files.get_by_role("button", name="Recovery delay").click()
        expect(files.locator("tbody tr")).to_contain_text(order)

    table = app.download(app.button("Download your files' results as CSV"))[1].decode("utf-8-sig")
    rows = {row["file"]: row for row in csv.DictReader(io.StringIO(table))}
    assert set(rows) == {"'=typical.csv", MARKUP, "report.pdf"}
    app.page.mouse.move(
        *app.pixel("cohort-map", *(float(rows[MARKUP][f"delay_{a}"]) for a in "pi"))
    )
    expect(app.page.locator("#cohort-map .hoverlayer")).to_contain_text(MARKUP)

    app.button(f"{MARKUP} (simulated)").click()
    assert "weaker and slower" in app.finding()
    expect(app.page.locator(".file-name")).to_contain_text(MARKUP)


def test_a_zipped_study_is_compared_and_its_tables_and_figures_download(app):
    app.go("Cohort")
    app.upload(("study.zip", zipped(study())))
    compared = app.page.locator("#cohort-comparison")
    expect(compared).to_contain_text("Slow (simulated). Control strength separates these groups")
    expect(app.page.locator("#cohort-map .legend")).to_contain_text("Your slow (5 simulated)")
    compared.get_by_text("Verdicts and flags").click()
    assert app.chart("cohort-strips", "chart.data.map(trace => trace.x.length)") == [5] * 4
    app.chart("cohort-roc", "0")
    name, drawing = app.download(app.button("Download the ROC curves of slow as SVG"))
    assert name == "glucopi-simulated-cohort-roc.svg"
    assert b"Mean glucose, AUC 1.00" in drawing
    assert (
        b"slow,healthy,True,5" in app.download(app.button("Download the table “groups” as CSV"))[1]
    )

    compared.get_by_role("button", name="slow", exact=True).click()
    expect(compared).to_contain_text("the wrong way round")
    app.page.set_viewport_size({"width": 390, "height": 800})
    app.page.wait_for_function("document.documentElement.scrollWidth <= innerWidth")


def test_groups_are_typed_in_the_table_and_their_markup_stays_text(app):
    app.go("Cohort")
    app.upload(*((f"{n:02}.csv", export("typical", n)) for n in range(13)))
    expect(app.page.locator("#cohort-files")).to_contain_text("13 placed")
    compared = app.page.locator("#cohort-comparison")
    for file, group in (("00", "Healthy"), ("01", "<b>%{x}</b>")):
        app.page.get_by_label(f"Group of {file}.csv").fill(group)
        app.page.keyboard.press("Enter")
        expect(compared).to_contain_text(f"{group.lower()} (simulated)")
    expect(compared).to_contain_text("Too few people to tell")
    compared.get_by_text("Verdicts and flags").click()
    for chart in ("cohort-map", "cohort-strips", "cohort-roc"):
        expect(app.page.locator(f"#{chart}")).to_contain_text("<b>%{x}</b>")
    app.page.locator("#cohort-files").get_by_role("button", name="Next").click()
    expect(app.page.get_by_label("Group of 12.csv")).to_have_value("")


def test_a_table_with_no_groups_becomes_the_reference_only_once_the_user_says_so(app):
    app.go("Cohort")
    table = (
        "p_indicator,i_indicator\n" + "".join(f"0.{n},0.{n * n}\n" for n in range(10))
    ).encode()
    for answer, people in (("Cancel", 62), ("Yes, they are all healthy", 10)):
        with app.page.expect_file_chooser() as chooser:
            app.button("Load your own table").click()
        chooser.value.set_files({"name": "own.csv", "mimeType": "text/csv", "buffer": table})
        app.page.get_by_role("dialog").get_by_role("button", name=answer).click()
        expect(app.page.locator("#reference-in-use")).to_contain_text(f"{people} healthy people")


def test_the_reference_is_filtered_by_study_and_group(app):
    app.go("Cohort")
    legend = app.page.locator("#cohort-map .legend")
    expect(legend).to_contain_text("Healthy (62)")
    app.button("hall2018").click()
    expect(legend).to_contain_text("Healthy (38)")
    app.button("prediabetes").click()
    expect(legend).to_contain_text("Prediabetes (14)")
    expect(legend).not_to_contain_text("Healthy (")


def test_a_table_with_visits_leads_with_its_change_and_a_recording_can_be_removed(app):
    app.go("Cohort")
    app.upload(("all.csv", long_table(5, visits=2).to_csv(index=False).encode()))
    expect(app.page.locator(".answer")).to_contain_text("At “1”, against healthy")
    expect(app.page.locator("#cohort-change")).to_be_in_viewport()
    expect(app.page.locator(".design th")).to_have_text(["Group", "People", "0 (baseline)", "1"])
    app.page.get_by_role("group", name="Days").get_by_role("button", name="All").click()
    app.page.get_by_role("group", name="Baseline").get_by_role("button", name="1").click()
    expect(app.page.locator(".answer")).to_contain_text("At “0”, against healthy")
    app.button("Remove all.csv: H0, 1 (simulated)").click()
    expect(app.page.locator("#cohort-comparison")).to_contain_text("1 subject: H0 at “1”")


def test_the_report_needs_nothing_else_and_its_markup_stays_text(browser, tmp_path):
    table = long_table(1, visits=2)
    comparison = glucopi.compare(table.assign(group=table.group.replace("slow", "</script><b>x")))
    (tmp_path / "report.html").write_text(comparison.to_html(), encoding="utf-8")
    with browser.new_context() as context:
        page, requests, errors = context.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", errors.append)
        page.goto((tmp_path / "report.html").as_uri())
        expect(page.locator("figure .legend").first).to_contain_text("</script><b>x, mean")
        expect(page.get_by_role("cell", name="Time in range (%)")).to_be_visible()
        expect(page.get_by_role("heading", name="Verdicts")).to_be_hidden()
        assert (len(requests), errors, page.locator("main b").count()) == (1, [], 0)


def test_one_answer_can_serve_all_files_that_raise_its_question(app):
    app.go("Cohort")
    app.upload(*((f"{n}.csv", AMBIGUOUS) for n in range(3)))
    dialog = app.page.get_by_role("dialog")
    dialog.get_by_label("for all files").check()
    dialog.get_by_role("button").first.click()
    expect(app.page.locator("#cohort-files")).to_contain_text("3 placed")


def test_a_reference_of_ones_own_replaces_ours_and_its_markup_stays_text(app):
    app.go("Cohort")
    rows = "".join(f"<i>{n}</i>,healthy,{2 + n / 50},{1 + n % 4 / 10}\n" for n in range(12))
    table = f"id,group,p_indicator,i_indicator\n{rows}z,<b>x</b>,1,1\n".encode()
    with app.page.expect_file_chooser() as chooser:
        app.button("Load your own table").click()
    chooser.value.set_files({"name": "own.csv", "mimeType": "text/csv", "buffer": table})
    expect(app.page.locator("#cohort-map .legend")).to_contain_text("<b>x</b> (1)")
    app.go("Analysis")
    assert app.open_example().startswith("Control is slower")
    expect(app.page.locator("#whose-points")).to_contain_text("12 healthy people of your own")
    app.go("Cohort")
    app.button("Back to the built-in reference").click()
    expect(app.page.locator("#cohort-map")).to_contain_text("Healthy (62)")
