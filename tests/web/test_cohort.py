"""The Cohort page's files, their groups and their comparison."""

import json

import pytest

import glucopi
from glucopi.cohort.present import groups_report, report, table_csv
from glucopi.web.cohort import placing, state
from tests.builders import as_table, hill_analysis, meal_days
from tests.cohort.studies import LEVEL, export, long_table, study, write, zipped
from tests.cohort.test_design import effect_in, exports_and_list, tidy, trial
from tests.shared_data import ROOT
from tests.test_public_api import CSV_COLUMNS
from tests.web.samples import AMBIGUOUS, SHORT_EXPORT, decrypted, reference_table, refused, table

VERSION_1 = (ROOT / "tests/saved/version1.json").read_bytes()


def drop(tab, files):
    """Drop files as a browser does: without their folders, and a zip until it is done."""
    for path, content in files.items():
        reply = tab.upload(content, "cohort", name=(name := path.split("/")[-1]))
        while "next" in reply:
            reply = tab.upload(content, "cohort", name=name, **{"from": str(reply["next"])})


def listed(tab):
    return {row["file"]: row for row in table(tab.download("cohort"))}


def ids(tab):
    return {file.origin.name: file.id for file in tab.state.load_cohort()}


def shown(tab):
    return tab.view("/cohort").decode("unicode_escape").replace("\\", "")


def test_each_file_is_listed_with_its_result_or_its_reason(tab):
    drop(tab, {"Zoë.csv": SHORT_EXPORT, "report.pdf": b"%PDF-1.7", "bad.zip": b"PK\x03\x04"})
    tab.act("list_unread", file="huge.csv", reason="size")
    good, pdf, damaged, huge = listed(tab).values()
    expected = glucopi.analyze(glucopi.read(SHORT_EXPORT), region=False).fit.p_indicator
    assert (good["file"], good["error"]) == ("Zoë.csv", "")
    assert float(good["p_indicator"]) == pytest.approx(expected, rel=1e-5)
    for row, words in ((pdf, "PDF"), (damaged, "damaged"), (huge, "50 MB")):
        assert words in row["error"]


def test_the_columns_of_earlier_releases_keep_their_places(tab):
    drop(tab, {"a.csv": b""})
    kept = [column for column in CSV_COLUMNS.split() if column != "saved"]
    added = kept.index("strength_percent")
    expected = [*kept[:added], "subject", "study", "group", *kept[added:]]
    expected.insert(expected.index("flags") + 1, "visit")
    assert list(listed(tab)["a.csv"]) == [*expected, "site"]


def test_a_cohort_goes_on_after_a_file_that_breaks_the_program(tab, monkeypatch):
    monkeypatch.setattr(placing, "measure", lambda _: {}[0])
    drop(tab, {"odd.csv": SHORT_EXPORT})
    assert "failed on this file" in listed(tab)["odd.csv"]["error"]


def test_a_cohort_has_a_limit_on_its_files_and_on_their_names(tab, monkeypatch):
    monkeypatch.setattr(state, "MOST_FILES", 1)
    tab.upload(b"", "cohort", name="\ud800" + "n" * 5000)
    assert list(ids(tab)) == ["?" + "n" * 399]
    with refused(tab, "A tab holds at most"):
        tab.upload(b"", "cohort")


@pytest.mark.parametrize("own_reference", [False, True])
def test_a_file_has_the_verdict_that_it_has_once_opened(tab, own_reference):
    saved = glucopi.saved.to_bytes(hill_analysis())
    drop(tab, {"new.csv": export("slow-recovery", 0), "saved.json": saved, "level.csv": LEVEL})
    if own_reference:
        lenient = "".join(f"healthy,{n % 3},{9 + n}\n" for n in range(10))
        tab.upload(f"group,p_indicator,i_indicator\n{lenient}".encode(), "reference")
    page, rows = shown(tab), listed(tab)
    assert rows["new.csv"]["verdict"] == ("inside" if own_reference else "outside")
    assert ("Slower than healthy" in page) != own_reference
    for name, file in ids(tab).items():
        tab.act("open_from_cohort", file=file)
        analysis = tab.state.load().analysis
        assert analysis.placement.verdict == rows[name]["verdict"]
        assert all(f'"{line.words}"' in page for line in analysis.panel().lines[1:])
    assert "picked by hand" in page


def test_an_analysis_that_was_saved_with_no_peaks_is_not_said_to_have_picked_ones(placed):
    placed.act("clear_peaks")
    drop(placed, {"cleared.json": placed.download("analysis")})
    assert "cleared.json" in shown(placed)
    assert "picked by hand" not in shown(placed)


@pytest.mark.parametrize(
    ("kind", "media_type"),
    [("cohort", "text/csv"), ("cohort-methods", "text/plain"), ("cohort-report", "text/html")],
)
def test_a_download_is_sent_as_the_kind_of_file_that_it_is(tab, kind, media_type):
    drop(tab, study(1))
    headers = tab.post(f"_glucopi/download/{kind}", {}).headers
    assert headers["Content-Type"].startswith(media_type)


def test_an_analysis_of_release_0_1_keeps_its_verdict_in_the_list_but_not_in_a_comparison(tab):
    drop(tab, {"old.json": VERSION_1})
    tab.upload(reference_table(), "reference")
    tab.act("set_group", file=ids(tab)["old.json"], group="healthy")
    tab.act("open_from_cohort", file=ids(tab)["old.json"])
    row, verdict = listed(tab)["old.json"], glucopi.load(VERSION_1).placement.verdict
    assert (row["verdict"], row["delay_score"]) == (verdict, "")
    assert tab.state.load().analysis.placement.verdict == verdict
    assert f"{verdict.capitalize()} (earlier method)" in shown(tab)
    assert "re-analysed here" in shown(tab)
    assert table(tab.download("cohort-people"))[0]["delay_score"]


@pytest.mark.parametrize("way", ["list first", "list last", "zip"])
def test_the_page_gives_the_tables_that_the_api_gives(tab, tmp_path, monkeypatch, way):
    monkeypatch.setattr(placing, "BATCH_SECONDS", 0)
    files = study()
    ways = {"list last": dict(reversed(files.items())), "zip": {"s.zip": zipped(files, "top/")}}
    drop(tab, ways.get(way, files))
    expected = glucopi.compare(write(tmp_path, files))
    for name in ("groups", "correlations"):
        assert tab.download(f"cohort-{name}").decode("utf-8-sig") == table_csv(expected, name)
    assert tab.download("cohort-methods").decode("utf-8-sig") == report.methods_file(expected)
    assert groups_report.conclusion(expected.groups[1]) in shown(tab)


def test_two_zips_keep_their_own_lists_though_their_files_have_the_same_names(tab):
    for seed, group in enumerate(("healthy", "slow")):
        subjects = f"file,subject,group\n1.csv,P{seed},{group}".encode()
        drop(
            tab,
            {f"{group}.zip": zipped({"1.csv": export("typical", seed), "subjects.csv": subjects})},
        )
    assert [row["group"] for row in listed(tab).values()] == ["healthy", "slow"]


def test_a_zip_of_several_recordings_needs_no_list_and_one_exports_zip_is_one_file(tab):
    two = {"a.csv": as_table(meal_days(0, 1)), "b.csv": as_table(meal_days(0, 2))}
    drop(tab, {"two.zip": zipped(two), "one.zip": zipped({"a.csv": SHORT_EXPORT})})
    assert list(listed(tab)) == ["two.zip/a.csv", "two.zip/b.csv", "one.zip"]


def test_a_question_in_a_zip_is_about_one_file_and_may_go_unanswered(tab):
    files = {
        "a.csv": LEVEL,
        "b.csv": AMBIGUOUS,
        "c.csv": AMBIGUOUS,
        "subjects.csv": b"file,subject\na.csv,A",
    }

    def send(place, **answer):
        return tab.upload(zipped(files), "cohort", name="z", **{"from": str(place)}, **answer)

    assert send(0)["next"] == "0.1"
    with refused(tab, r"b\.csv: "):
        send("0.1")
    assert send("0.1", date_order="dmy")["next"] == "0.2"
    assert "next" not in send("0.2", unanswered="yes")
    assert [bool(file.taken.outcomes) for file in tab.state.load_cohort()] == [True, True, False]
    with refused(tab, "lost its place"):
        send(-1)


def test_an_answer_for_all_settles_only_the_files_that_ask(tab):
    files = {"a.csv": AMBIGUOUS, "b.csv": SHORT_EXPORT, "c.csv": AMBIGUOUS}
    head = json.dumps([[name, len(content)] for name, content in files.items()]).encode()
    tab.upload(
        b"".join([head, b"\n", *files.values()]), "cohort", bundle="yes", all_date_order="mdy"
    )
    assert [row["from"] for row in listed(tab).values()] == [
        "2025-04-03",
        "2024-06-10",
        "2025-04-03",
    ]
    with refused(tab, "lost its place"):
        tab.upload(b"[3]\n", "cohort", bundle="yes")


def test_a_table_of_everyone_gives_what_compare_gives_and_replaces_itself(tab, monkeypatch):
    monkeypatch.setattr(placing, "BATCH_SECONDS", 0)
    whole = long_table(3, visits=2)
    for own in (whole, whole.query("id != 'H1'")):
        drop(tab, {"all.csv": own.to_csv(index=False).encode()})
    for name in ("groups", "change"):
        expected = table_csv(glucopi.compare(own), name)
        assert tab.download(f"cohort-{name}").decode("utf-8-sig") == expected
    assert [row["visit"] for row in table(tab.download("cohort"))] == ["0", "1"] * 5


def test_a_new_list_keeps_no_row_of_the_old(tab):
    drop(tab, study(2))
    drop(tab, {"subjects.csv": b"file,subject,group\nh0.csv,H0,healthy\ns0.csv,S0,slow"})
    assert [row["subject"] for row in table(tab.download("cohort-people"))] == ["H0", "S0"]


def test_one_file_is_removed_with_its_readings(tab):
    drop(tab, {"a.csv": LEVEL, "b.csv": SHORT_EXPORT})
    removed = ids(tab)["b.csv"]
    tab.act("remove_file", file=removed)
    assert ([*listed(tab)], tab.state.load_part(removed[0])) == (["a.csv"], None)
    assert not tab.act("remove_file", file=ids(tab)["a.csv"])["status"]["holdsData"]


def test_a_group_can_be_typed_in_the_room_that_is_kept_for_open_work(tab, store, monkeypatch):
    drop(tab, {"a.csv": export("typical", 0), "c.csv": export("typical", 1)})
    monkeypatch.setattr(store, "_capacity", store.used_bytes / 0.86)
    with refused(tab, "The server is full"):
        drop(tab, {"b.csv": LEVEL})
    tab.act("set_group", file=ids(tab)["a.csv"], group="x")
    assert listed(tab)["a.csv"]["group"] == "x"


def test_a_row_with_no_file_and_a_file_with_no_row_are_reported_before_any_comparison(tab):
    drop(tab, {"subjects (1).csv": b"file,subject\ngone.csv,A", "stray.csv": LEVEL})
    assert "1 row of the list: gone.csv" in shown(tab)
    assert "no row for 1 file: stray.csv" in shown(tab)


def test_a_faulty_list_is_refused_by_its_line_and_a_corrected_one_takes_the_last_ones_place(tab):
    drop(tab, {"a.csv": LEVEL, "subjects.csv": b"file,subject,group\na.csv,A,x\ngone.csv,B,x"})
    with refused(tab, "subjects.csv: Line 2 has no subject"):
        drop(tab, {"subjects.csv": b"file,subject\na.csv,"})
    drop(tab, {"subjects.csv": b"file,subject,group\na.csv,A,y"})
    assert listed(tab)["a.csv"]["group"] == "y"
    assert "gone.csv" not in shown(tab)


def test_a_typed_group_holds_for_all_of_a_subjects_files_and_when_one_is_dropped_again(tab):
    files = {
        "a.csv": LEVEL,
        "b.csv": SHORT_EXPORT,
        "subjects.csv": b"file,subject\na.csv,A\nb.csv,A",
    }
    drop(tab, {"a.csv": b""})
    drop(tab, files)
    tab.act("set_group", file=ids(tab)["b.csv"], group=" Type 2 ")
    drop(tab, files)
    assert [row["group"] for row in table(tab.download("cohort"))] == ["type 2"] * 2
    with refused(tab, "Choose the control group"):
        tab.download("cohort-groups")
    tab.act("set_control", group="type 2")
    assert table(tab.download("cohort-groups"))[0]["people"] == "1"


def test_one_study_can_be_compared_alone(tab):
    subjects = b"file,subject,group,study\na.csv,A,healthy,x\nb.csv,B,ill,y"
    drop(tab, {"a.csv": LEVEL, "b.csv": SHORT_EXPORT, "subjects.csv": subjects})
    assert "do not come from the same studies" in shown(tab)
    tab.act("set_study", study="x")
    assert [row["subject"] for row in table(tab.download("cohort-people"))] == ["A"]


@pytest.mark.parametrize(
    ("action", "arguments"),
    [
        ("set_group", {"file": "0", "group": "a"}),
        ("set_control", {"group": "a"}),
        ("set_study", {"study": ""}),
    ],
)
def test_nothing_is_said_of_a_cohort_that_is_gone(tab, action, arguments):
    with refused(tab, "no longer|any more"):
        tab.act(action, **arguments)


def test_the_cohorts_csv_as_a_reference_takes_each_healthy_subject_once(tab):
    files = study(10) | {"again.csv": export("typical", 99), "level.csv": LEVEL, "bad.csv": b""}
    files["subjects.csv"] += b"again.csv,H0,healthy,"
    drop(tab, files)
    assert "10 healthy people" in tab.upload(tab.download("cohort"), "reference")["message"]
    assert tab.state.load().own_reference.groups == ("healthy", "slow")


@pytest.mark.parametrize("group", ["", ",group"])
def test_the_page_asks_before_it_takes_people_with_no_group_as_healthy(tab, group):
    rows = "".join(f"0.{n},0.{n * n}\n" for n in range(10))
    content = f"p_indicator,i_indicator{group}\n{rows}".encode()
    with refused(tab, "10 people no group. Are they all healthy"):
        tab.upload(content, "reference")
    assert "10 healthy" in tab.upload(content, "reference", unlabelled="healthy")["message"]


def test_adding_a_file_rewrites_one_shelf_and_drawing_reads_none(tab, store, monkeypatch):
    drop(tab, {"a.csv": LEVEL, "b.csv": LEVEL})
    read, get = [], store.get
    monkeypatch.setattr(store, "touch", lambda _keys: None)
    monkeypatch.setattr(store, "get", lambda key: read.append(key.split(":")[-1]) or get(key))
    shown(tab)
    assert set(read) == {"workspace", "cohort", "labels"}
    drop(tab, {"c.csv": LEVEL})
    assert set(read) == {"workspace", "cohort", "labels", "2"}


def measure_all(tab):
    """Do what the page does by itself while anything is still to be measured."""
    while "measure_pending" in shown(tab):
        tab.act("measure_pending")


@pytest.mark.parametrize("is_list_first", [True, False])
def test_a_list_cuts_exports_into_visits_whenever_it_comes(tab, tmp_path, is_list_first):
    exports_and_list(tmp_path).to_csv(tmp_path / "visits of all.csv", index=False)
    paths = sorted(tmp_path.iterdir(), reverse=is_list_first)
    drop(tab, {path.name: path.read_bytes() for path in paths})
    assert ("Measuring 12 recordings" in shown(tab)) is not is_list_first
    measure_all(tab)
    tab.act("set_control", group="placebo")
    expected = table_csv(glucopi.compare(tmp_path, control="placebo"), "change")
    assert tab.download("cohort-change").decode("utf-8-sig") == expected
    later_visit = next(own for own in state.load_cohort(tab.state).entries if "-" in own)
    tab.act("open_from_cohort", file=later_visit)
    assert (tab.patient.period.window.days, tab.patient.period.window.first.month) == (1, 6)


def test_each_choice_on_the_page_gives_what_it_gives_in_the_api(tab):
    drop(tab, {"trial.csv": trial().to_csv(index=False).encode()})
    tab.act("set_control", group="drug")
    tab.act("set_baseline", visit="post")
    tab.act("set_min_days", days="0,5")
    tab.act("set_everyone", kind="pregnancy")
    tab.act("set_days", days="all")
    with refused(tab, "Measuring 24 recordings"):
        tab.download("cohort-change")
    measure_all(tab)
    choices = {"baseline": "post", "min_days": 0.5, "patient": "pregnancy", "all_days": True}
    expected = glucopi.compare(trial(), control="drug", **choices)
    assert tab.download("cohort-change").decode("utf-8-sig") == table_csv(expected, "change")
    assert tab.download("cohort-methods").decode("utf-8-sig") == report.methods_file(expected)
    with refused(tab, "0 or more"):
        tab.act("set_min_days", days="ten")


def test_tables_dropped_one_by_one_pair_the_same_people_and_keep_no_name(tab):
    named = trial().assign(id=trial().id.map(lambda own: "Quin" + "abcdefghijkl"[int(own[1:])]))
    pre, post = (named.query(f"visit == '{visit}'") for visit in ("pre", "post"))
    tables = {"1.csv": pre[:100], "2.csv": post.iloc[::-1], "3.csv": pre[100:]}
    drop(tab, {name: one.to_csv(index=False).encode() for name, one in tables.items()})
    measure_all(tab)
    tab.act("set_control", group="placebo")
    (row,) = (
        r
        for r in table(tab.download("cohort-change"))
        if r["effect"] and r["measure"] == "mean_mmol_l"
    )
    assert float(row["effect"]) == pytest.approx(effect_in(tidy()), rel=1e-5)
    assert b"quin" not in decrypted(tab).replace(b"\0", b"").lower()


def test_a_faulty_list_costs_the_recordings_dropped_with_it_nothing(tab):
    files = {"a.csv": LEVEL, "list.csv": b"file,subject,group\na.csv,,x", "b.csv": SHORT_EXPORT}
    head = json.dumps([[name, len(content)] for name, content in files.items()]).encode()
    tab.upload(b"".join([head, b"\n", *files.values()]), "cohort", bundle="yes")
    errors = {name: row["error"] for name, row in listed(tab).items()}
    assert (errors["list.csv"][:21], errors["b.csv"]) == ("Line 2 has no subject", "")
    drop(tab, {"list.csv": b"file,subject,group\na.csv,A,x"})
    assert list(listed(tab)) == ["a.csv", "b.csv"]


def test_a_corrected_export_takes_the_place_of_the_listed_one_and_a_broken_one_does_not(tab):
    drop(tab, {"subjects.csv": b"file,subject,group\na.csv,A,healthy", "a.csv": LEVEL})
    assert "Took the place" in tab.upload(SHORT_EXPORT, "cohort", name="a.csv")["message"]
    drop(tab, {"a.csv": b"%PDF"})
    (row,) = (one for one in table(tab.download("cohort-design")) if one["role"] == "counted")
    assert (row["subject"], row["from"]) == ("A", "2024-06-10")


def test_typed_groups_outlast_dropping_the_same_table_again(tab):
    content = long_table(1).drop(columns="group").to_csv(index=False).encode()
    drop(tab, {"all.csv": content})
    tab.act("set_group", file=ids(tab)["all.csv: S0"], group="slow")
    drop(tab, {"all.csv": content})
    assert [row["group"] for row in table(tab.download("cohort"))] == ["", "slow"]
