import csv
import errno
import io
import json
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest

import glucopi
from glucopi.cli import each_file, main
from glucopi.reference.table import write_reference
from tests.builders import (
    as_table,
    example_analysis,
    hill_analysis,
    meal_days,
    ring_reference,
    worn,
)
from tests.cohort.studies import long_table, study, write
from tests.shared_data import EXPORTS, ROOT, needs_shared


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("example.csv").write_bytes(glucopi.example_export("typical"))
    Path("meals.csv").write_bytes(as_table(meal_days(0, 3)))
    Path("empty.csv").touch()


@pytest.fixture
def run(capsys):
    def run_command(line, *more):
        status = main([*line.split(), *map(str, more)])
        return SimpleNamespace(status=status, **capsys.readouterr()._asdict())

    return run_command


def objects(result):
    return [json.loads(line) for line in result.out.splitlines()]


def rows(result):
    return list(csv.DictReader(io.StringIO(result.out)))


def test_inspect_describes_the_whole_file(run):
    result = run("inspect meals.csv --json")
    assert (result.status, result.err) == (0, "")
    assert objects(result) == [
        {
            "file": "meals.csv",
            "format": "table",
            "source": "",
            "source_name": "Plain table",
            "sensor": "",
            "unit": "mmol/L",
            "readings": 384,
            "first": "2025-03-03T00:00:00",
            "last": "2025-03-06T23:45:00",
            # Each of a day's three peaks adds 11.3 to the sum of its 96 readings.
            "mean_mmol_l": pytest.approx(5 + 3 * 11.3 / 96),
            "cadence_minutes": 15,
            "simulated": False,
            "notices": [],
        }
    ]


def test_analyze_gives_what_the_python_interface_gives(run):
    (result,) = objects(run("analyze example.csv --json --no-region"))
    expected = glucopi.summarize(example_analysis())
    assert result == {"file": "example.csv", "unit": "mmol/L", **expected}


def test_the_region_is_there_by_default(run):
    (result,) = objects(run("analyze example.csv --json"))
    assert result["region"]["share"] == 0.9


def test_from_and_to_are_inclusive_days(run):
    (result,) = objects(
        run("analyze meals.csv --from 2025-03-04 --to 2025-03-05 --json --no-region")
    )
    assert result["window"] == {"from": "2025-03-04", "to": "2025-03-05"}
    assert result["metrics"]["coverage_percent"] == 100


@pytest.mark.slow
def test_on_all_cores_results_keep_their_order_and_bad_files_stop_nothing(run):
    files = ["example.csv", "gone.csv", "empty.csv", ".", "meals.csv", "example.csv"]
    result = run("analyze --json --no-region", *files)
    lines = objects(result)
    assert result.status == 1
    assert [line["file"] for line in lines] == files
    assert [set(line) == {"file", "error"} for line in lines] == [0, 1, 1, 1, 0, 0]
    assert lines[0]["p_indicator"] == example_analysis().fit.p_indicator
    assert "6/6" in result.err


def test_a_fault_of_our_own_on_one_file_stops_nothing_either(run, monkeypatch):
    real = each_file.open_file
    monkeypatch.setattr(each_file, "open_file", lambda c, o: real(c, o) if c else 1 / 0)
    result = run("inspect --json empty.csv meals.csv")
    failed, fine = objects(result)
    assert result.status == 1
    assert "ZeroDivisionError" in failed["error"]
    assert fine["readings"] == 384


def test_for_people_errors_go_to_standard_error(run):
    result = run("inspect gone.csv meals.csv")
    assert result.status == 1
    assert result.err.startswith("gone.csv: There is no such file")
    assert result.out.startswith("meals.csv\n")


def test_csv_has_a_row_for_every_file_and_no_formula(run):
    result = run("analyze --csv --no-region =gone.csv example.csv")
    failed, fine = rows(result)
    assert result.status == 1
    assert {key for key, cell in failed.items() if cell} == {"file", "error"}
    assert failed["file"] == "'=gone.csv"
    assert (fine["error"], fine["simulated"], fine["from"]) == ("", "True", "2025-03-17")
    assert float(fine["p_indicator"]) == pytest.approx(example_analysis().fit.p_indicator, 1e-5)


def test_an_ambiguous_file_names_the_option_that_settles_it(run):
    Path("one-day.csv").write_bytes(
        as_table(meal_days(1, 1)).replace(b"2025-03-04T", b"03/04/2025 ")
    )
    assert "--date-order" in run("inspect one-day.csv").err
    (result,) = objects(run("inspect one-day.csv --json --date-order dmy"))
    assert result["first"] == "2025-04-03T00:00:00"


def test_a_saved_analysis_gives_the_same_result_again(run):
    (first,) = objects(run("analyze meals.csv --json --no-region --save new/folder"))
    path = first.pop("saved")
    assert Path(path).parent == Path("new/folder")
    assert "meals" not in path
    assert objects(run("analyze --json --no-region", path)) == [{**first, "file": path}]
    assert objects(run("inspect --json", path))[0]["readings"] == 384


def test_a_folder_that_cannot_be_written_gets_a_reason(run):
    result = run("analyze meals.csv --no-region --save empty.csv")
    assert result.status == 1
    assert "Cannot write" in result.err


def test_a_reference_of_ones_own_replaces_ours(run):
    Path("ring.csv").write_text(write_reference(ring_reference()))
    (row,) = rows(run("analyze meals.csv --csv --no-region --reference ring.csv"))
    assert row["reference"] == "20 healthy people of your own reference table"


def test_an_unusable_reference_is_named_and_nothing_is_analysed(run):
    result = run("analyze meals.csv --csv --reference gone.csv")
    assert (result.status, result.out) == (1, "")
    assert result.err.startswith("glucopi: gone.csv: There is no such file")


def test_reference_writes_the_people_it_could_fit_and_says_what_is_missing(run):
    result = run("reference .")
    assert result.status == 1
    assert [row["study"] for row in rows(result)] == ["simulated", ""]
    assert "Left out: empty.csv" in result.err
    assert "needs 10 healthy people and this table has 2" in result.err


@pytest.mark.slow
def test_reference_does_not_overwrite_a_table_with_an_empty_one(run):
    Path("subjects.csv").write_text("file,subject\nempty.csv,A\n")
    Path("table.csv").write_text(write_reference(ring_reference()))
    earlier = Path("table.csv").read_bytes()
    result = run("reference . --output table.csv")
    assert (result.status, "No recording could be fitted" in result.err) == (1, True)
    assert Path("table.csv").read_bytes() == earlier


def test_example_prints_the_export(run):
    assert run("example slow-recovery").out.encode() == glucopi.example_export("slow-recovery")


def test_serve_listens_on_loopback_unless_told_otherwise(run, monkeypatch):
    calls = []
    server = SimpleNamespace(
        run=lambda *address, open_browser: calls.append((*address, open_browser))
    )
    monkeypatch.setitem(sys.modules, "glucopi.web.server", server)
    run("serve")
    run("serve --host localhost --port 9000 --no-browser")
    assert calls == [("127.0.0.1", 8050, True), ("localhost", 9000, False)]


def test_files_may_stand_on_both_sides_of_an_option(run):
    files = [line["file"] for line in objects(run("inspect meals.csv --json example.csv"))]
    assert files == ["meals.csv", "example.csv"]


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("", "required: COMMAND"),
        ("analyze", "required: FILE"),
        ("analyze meals.csv --json --csv", "not allowed with"),
        ("analyze meals.csv --js", "unrecognized arguments: --js"),
        ("analyze meals.csv --from 3/4/25", "YYYY-MM-DD"),
        ("analyze meals.csv --from 2025-03-05 --to 2025-03-04", "--from is after --to"),
        ("example typical more", "unrecognized arguments: more"),
        ("serve --port 65536", "not a port"),
    ],
)
def test_wrong_arguments_have_status_2(capsys, line, reason):
    with pytest.raises(SystemExit, match="2"):
        main(line.split())
    assert reason in capsys.readouterr().err


@pytest.mark.slow
def test_a_reader_that_closes_the_pipe_causes_no_traceback(tmp_path):
    glucopi.save(hill_analysis(), "visit.json")
    command = [sys.executable, "-m", "glucopi", "analyze", str(tmp_path / "visit.json")]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as job:
        job.stdout.close()
        assert job.stderr.read() == b""
    assert job.returncode == 1


@needs_shared
@pytest.mark.slow
def test_every_real_export_with_readings_is_analysed(run):
    files = sorted(path for path in EXPORTS.iterdir() if path.name != "answers.csv")
    results = objects(run("analyze --json --no-region", *files))
    assert len(results) == len(files)
    assert [Path(result["file"]).name for result in results if "error" in result] == [
        "libreview_en_mmol_notes_only_no_readings.csv"
    ]


@pytest.mark.slow
def test_compare_prints_a_line_for_each_group_with_the_figures_of_the_python_interface(run):
    result = run("compare --json", write(Path("study"), study()))
    assert (result.status, objects(result)) == (0, glucopi.compare("study").summarize())
    assert [(line["group"], line["people"]) for line in objects(result)] == [
        ("healthy", 5),
        ("slow", 5),
    ]
    for key in ("delay_score", "mean_mmol_l", "sd_mmol_l", "tight_range_percent"):
        assert all(
            line[key].keys() >= {"median", "auc", "auc_interval"} for line in objects(result)
        )
    assert "10/10" in result.err


def test_compare_speaks_to_people_and_writes_its_tables(run):
    write(Path("study"), study(1))
    Path("ring.csv").write_text(write_reference(ring_reference()))
    result = run("compare study --control Slow --reference ring.csv --output out")
    assert " ".join(result.out.split()).startswith(
        "The design (with simulated people) Counted: 2 recordings of 2 subjects. None is counted "
        "out. Group People slow (control) 1 healthy 1 Healthy (simulated), against slow"
    )
    assert "20 healthy people of your own" in Path("out/methods.txt").read_text(encoding="utf-8")
    assert (
        Path("out/groups.csv").read_text()
        == run("compare study --control slow --csv --reference ring.csv").out
    )


def test_compare_goes_on_without_a_missing_file_and_has_status_1(run):
    write(Path("study"), study(1)).joinpath("slow/s0.csv").unlink()
    result = run("compare study --json")
    assert (result.status, len(objects(result))) == (1, 1)
    assert "slow/s0.csv" in result.err


def in_a_windows_pipe(*arguments):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "glucopi", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")


@pytest.mark.slow
def test_redirected_output_is_utf_8_whatever_the_code_page():
    assert "Zoë-王.csv" in in_a_windows_pipe("analyze", "--csv", "Zoë-王.csv").stdout
    assert "Zoë-王.csv" in in_a_windows_pipe("inspect", "Zoë-王.csv").stderr


@pytest.mark.slow
def test_a_reference_with_no_groups_loads_and_the_command_says_what_that_means():
    Path("own.csv").write_text("p_indicator,i_indicator\n" + "0.1,0.2\n" * 10)
    result = in_a_windows_pipe("analyze", "--reference", "own.csv", "gone.csv")
    assert "all 10 people in it are taken as healthy" in result.stderr


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("export[1].csv", ["export[1].csv"]),
        ("export[2].csv", ["export[2].csv"]),
        ("export[1]*", ["export[1].csv"]),
        ("export?.csv", ["export1.csv", "export2.csv"]),
    ],
)
def test_on_windows_brackets_are_part_of_a_name(run, monkeypatch, given, meant):
    monkeypatch.setattr(each_file, "_EXPANDS_WILDCARDS", True)
    write(Path(), dict.fromkeys(("export[1].csv", "export1.csv", "export2.csv"), b""))
    assert [line["file"] for line in objects(run("inspect --json", given))] == meant


def test_a_recording_with_no_usable_peak_keeps_its_glucose_and_is_saved_but_is_no_success(run):
    Path("level.csv").write_bytes(as_table(worn(0, 6, 12.0)))
    text = run("analyze level.csv")
    assert (text.status, "no usable peak" in text.err) == (1, True)
    assert "Glucose is high 100% of the time" in text.out
    (result,) = objects(run("analyze --json --save kept level.csv"))
    assert ("no usable peak" in result["error"], result["metrics"]["flags"]) == (True, ["high"])
    assert glucopi.load(result["saved"]).metrics.mean_mmol_l == 12
    (row,) = csv.DictReader(io.StringIO(run("analyze --csv level.csv").out))
    assert (row["flags"], row["strength_percent"], row["error"]) == ("high", "", result["error"])


@pytest.mark.slow
def test_all_people_of_a_table_get_a_line_each_and_a_subject_picks_one(run):
    long_table().to_csv("long.csv", index=False)
    lines = objects(run("analyze --all-people --json --no-region long.csv"))
    assert [(line["subject"], line["group"]) for line in lines][1:3] == [
        ("H1", "healthy"),
        ("S0", "slow"),
    ]
    (one,) = objects(run("analyze --subject S0 --json --no-region long.csv"))
    assert (one["subject"], one["strength"]) == ("S0", lines[2]["strength"])
    assert "long.csv, S1 (simulated)" in run("analyze --all-people --no-region long.csv").out
    rows = csv.DictReader(io.StringIO(run("analyze --all-people --csv --no-region long.csv").out))
    assert [row["subject"] for row in rows] == ["H0", "H1", "S0", "S1"]


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("command", "in_the_way"),
    [
        ("compare people.csv --subjects groups.csv --output .", "groups.csv is an input"),
        ("compare people.csv --output .", "groups.csv exists and glucopi did not write it"),
        ("compare people.csv --output groups.csv", "groups.csv is a file"),
        ("reference . --output groups.csv", "groups.csv exists"),
        ("reference people.csv --output people.csv", "people.csv is an input"),
    ],
)
def test_no_input_and_nobody_elses_file_is_written_over(run, command, in_the_way, monkeypatch):
    long_table(1).to_csv("people.csv", index=False)
    Path("groups.csv").write_text("subject,group\nH0,healthy\nS0,slow")
    before = contents(".")
    monkeypatch.setattr(
        import_module("glucopi.cohort.intake.walk"),
        "open_study",
        lambda *_: pytest.fail("The work was begun."),
    )
    result = run(command)
    assert (result.status, in_the_way in result.err, contents(".")) == (1, True, before)


@pytest.mark.slow
def test_a_rerun_replaces_our_own_outputs_and_takes_none_for_a_recording_or_a_list(run):
    long_table(1, visits=2).to_csv(write(Path("study"), {"x/.keep": b""}) / "all.csv", index=False)
    commands = ["compare study --output study", "reference study --output study/x/mine.csv"]
    first = [run(command) for command in commands]
    written = contents("study")
    assert {"report.html", "visits.csv", "design.csv"} <= {path.name for path in written}
    again = [run(command) for command in commands]
    assert [(one.status, one.out) for one in again] == [(0, one.out) for one in first]
    assert contents("study") == written


@pytest.mark.parametrize(
    "command", ["compare study --output out", "analyze study/slow/s0.csv --save out"]
)
def test_a_full_disk_leaves_the_earlier_outputs_whole(run, command, monkeypatch):
    write(Path("study"), study(1))
    assert run(command).status == 0
    for path in Path("out").iterdir():
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n").replace(b"{", b"{ "))
    before, room = contents("out"), iter(range(len(contents("out")) - 1))

    def fill_up(_descriptor):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_up)
    result = run(command)
    assert (result.status, "No space left" in result.out + result.err) == (1, True)
    assert contents("out") == before


@pytest.mark.slow
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("redirection", ["> /dev/full", ">&-"])
def test_a_standard_output_that_takes_nothing_gets_one_plain_line(redirection):
    command = ["sh", "-c", f'"$0" -m glucopi example typical {redirection}', sys.executable]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 1
    (line,) = result.stderr.splitlines()
    assert line.startswith("glucopi: Cannot print the results")
