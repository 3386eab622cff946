import copy
import hashlib
import json
import re
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import glucopi
from glucopi import ReadError, saved
from glucopi.trace import Doses, Repeated
from tests.builders import (
    as_table,
    at,
    example_analysis,
    hill_analysis,
    meal_days,
    moments,
    region_of,
    ring_reference,
    scored,
)

NO_MARK = np.array([False])


@pytest.fixture(scope="module")
def content():
    return saved.to_bytes(hill_analysis())


def sealed(document):
    """Write a document with the checksum that docs/saved-analyses.md describes."""
    body = {key: value for key, value in document.items() if key != "checksum"}
    as_floats = json.loads(json.dumps(body), parse_int=float)
    text = json.dumps(as_floats, sort_keys=True, separators=(",", ":"))
    return json.dumps({**body, "checksum": hashlib.sha256(text.encode()).hexdigest()}).encode()


def changed(content, path, value):
    document = part = json.loads(content)
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in parents:
        part = part[key]
    part[last] = copy.deepcopy(value)
    return document


def test_every_part_of_a_recording_comes_back(tmp_path):
    analysis = hill_analysis()
    index = np.arange(len(analysis.recording))
    readings = replace(
        analysis.recording,
        values=analysis.recording.values * 18.016,
        unit="mg/dL",
        format="clarity",
        out_of_range=index == 3,
        clipped=np.isin(index, [3, 4]),
        breaks=moments(at(9)),
        meals=moments(at(30), at(50)),
        meal_grams=np.array([np.nan, 42.5]),
        insulin=moments(at(31)),
        notices=("Merged 2 readings.",),
        simulated=True,
        source="glooko",
        sensor="Medtronic",
        is_utc=True,
        clock_offsets=np.where(index < 9, 60.0, 0.0),
        repeated=Repeated(moments(at(7)), np.zeros(1), np.array([99.0]), NO_MARK, NO_MARK),
        insulin_doses=Doses(moments(at(31)), np.array(["rapid"]), np.array([4.0])),
        earlier_insulin=moments(at(-5))[0],
    )
    analysis = replace(analysis, period=replace(analysis.period, recording=readings))
    glucopi.save(analysis, tmp_path / "visit.json")
    reopened = glucopi.load(tmp_path / "visit.json").recording
    for field in fields(readings):
        assert getattr(readings, field.name) is not None
        np.testing.assert_equal(getattr(reopened, field.name), getattr(readings, field.name))


@pytest.mark.parametrize(
    "build",
    [
        hill_analysis,
        example_analysis,
        lambda: replace(
            hill_analysis(), region=region_of([]), period=replace(scored(), suggested_fit=None)
        ),
        lambda: replace(hill_analysis(), reference=ring_reference("simulated")),
    ],
    ids=["hand-picked", "no region", "too few peaks", "simulated reference"],
)
def test_an_analysis_comes_back_exactly(build):
    analysis = build()
    reopened = glucopi.load(saved.to_bytes(analysis))
    assert glucopi.summarize(reopened) == glucopi.summarize(analysis)
    assert reopened.candidates == analysis.candidates
    assert saved.to_bytes(reopened) == saved.to_bytes(analysis)


def test_the_built_in_reference_comes_back_with_its_people():
    analysis = example_analysis()
    assert glucopi.load(saved.to_bytes(analysis)).reference == analysis.reference


def test_the_unit_on_the_screen_is_kept(content):
    assert saved.from_bytes(content).unit == "mmol/L"
    assert saved.from_bytes(saved.to_bytes(hill_analysis(), "mg/dL")).unit == "mg/dL"


def test_nothing_that_identifies_a_person_is_saved(tmp_path):
    _, header, *rows = glucopi.example_export("typical").decode().splitlines()
    rows = [row.replace("Simulated sensor,simulated", "FreeStyle Libre,SERIAL-77") for row in rows]
    note = "FreeStyle Libre,SERIAL-77,2025-03-18 12:00,6" + "," * 10 + "Lunch with Oswald,,,,,"
    export = tmp_path / "Quintessa_export.csv"
    export.write_text(
        "\n".join(["Patient report", "Quintessa Vane,1961-04-23", header, *rows, note])
    )
    analysis = glucopi.analyze(glucopi.read(export), region=False, reference=ring_reference())
    text = saved.to_bytes(analysis).decode() + saved.file_name(analysis)
    assert not re.findall("quintessa|vane|1961-04|serial|oswald|h19", text.lower())


def test_the_file_name_has_the_dates_and_tells_two_people_apart():
    names = [saved.file_name(example_analysis(name)) for name in ("typical", "slow-recovery")]
    assert names[0] != names[1]
    assert re.fullmatch(r"glucopi-simulated-2025-03-17-to-2025-03-30-[0-9a-f]{8}\.json", names[0])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_laid_out_anew_by_an_editor_still_opens(content, encoding):
    document = json.loads(
        content, parse_float=lambda t: int(t[:-2]) if t[-2:] == ".0" else float(t)
    )
    text = json.dumps(document, indent=2, sort_keys=True).replace("\n", "\r\n") + "\r\n"
    assert saved.to_bytes(glucopi.load(text.encode(encoding))) == content


def test_a_minus_zero_that_another_program_writes_as_zero_is_not_damage():
    analysis = replace(hill_analysis(), fit=replace(hill_analysis().fit, e0=-0.0))
    content = saved.to_bytes(analysis).replace(b'"e0":-0.0,', b'"e0":0,')
    assert glucopi.load(content).fit == analysis.fit


def test_the_checksum_is_the_documented_one(content):
    assert json.loads(sealed(json.loads(content))) == json.loads(content)


def test_a_newer_version_asks_for_an_update():
    with pytest.raises(ReadError, match=r"newer glucopi \(format version 5.*Update"):
        glucopi.load(b'{"format": "glucopi-analysis", "version": 5, "anything": []}')


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: content[:25],
        lambda content: content[: len(content) // 2],
        lambda content: content[:-1],
        lambda content: content[5000:],
        lambda content: bytes(4096) + content[4096:],
        lambda content: content + content,
        lambda content: b"[" + content + b"]",
        lambda content: content.replace(b"8.5", b"9.5", 1),
        lambda content: content.replace(b"8.5", b"8\xff5", 1),
        lambda content: content.replace(b'"verdict":"', b'"verdict":"not '),
        lambda content: content.replace(b'"checksum"', b'"check"'),
        lambda content: content[:-1] + b',"x":' + b"[" * 100_000,
    ],
)
def test_a_damaged_file_is_refused(content, damage):
    with pytest.raises(ReadError, match="damaged"):
        glucopi.load(damage(content))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("format", "glucopi-other"),
        ("version", 0),
        ("version", "1"),
        ("display_unit", "g/L"),
        ("recording.unit", "g/L"),
        ("recording.format", "<b>"),
        ("recording.values", [5.0]),
        ("recording.values.3", -1),
        ("recording.values.3", None),
        ("recording.times.3", "2025-03-03T00:00:00"),
        ("recording.meal_grams", [1]),
        ("settings.window.to", "2025-03-04"),
        ("settings.reference.healthy_points", [[0, 0]]),
        ("peaks.chosen", []),
        ("peaks.chosen.0.glucose_mmol_l", [5, 6, 7]),
        ("peaks.chosen.0.start", "9999-12-31T23:59:00"),
        ("settings.reference.all_peaks", []),
        ("settings.reference.all_peaks.0.delay_point", [1]),
        ("results.candidate_fits", [None]),
        ("results.candidate_fits.0.i_indicator", "slow"),
        ("results.sigma_mmol_l", 0),
        ("results.fit.decay", 0),
        ("results.fit.p_indicator", float("nan")),
        ("results.fit.stop_reason", "tired"),
        ("results.region_points", [[1, 2, 3]]),
    ],
)
def test_content_that_does_not_hold_together_is_refused_despite_its_checksum(content, path, value):
    with pytest.raises(ReadError, match="damaged"):
        glucopi.load(sealed(changed(content, path, value)))


@settings(max_examples=40)
@given(position=st.floats(0, 1, exclude_max=True), digit=st.sampled_from(b"0123456789"))
def test_a_changed_digit_never_changes_a_result(content, position, digit):
    # Nearly any other change of a byte would be refused as not being JSON at all.
    places = [found.start() for found in re.finditer(rb"\d", content)]
    damaged = bytearray(content)
    damaged[places[int(position * len(places))]] = digit
    try:
        reopened = glucopi.load(bytes(damaged))
    except ReadError:
        return
    assert saved.to_bytes(reopened) == content


@pytest.mark.parametrize(
    "other",
    [b"", b"{}", as_table(meal_days(0, 0)), b'{"file": "a.csv", "saved": "glucopi-2025.json"}'],
    ids=["empty", "other JSON", "export", "output of analyze"],
)
def test_another_file_is_not_mistaken_for_a_damaged_analysis(other):
    assert not saved.is_saved(other)
    with pytest.raises(ReadError, match="not a saved analysis"):
        glucopi.load(other)


def test_the_score_rests_on_the_stored_fits(content):
    document = json.loads(content)
    for fit in document["results"]["candidate_fits"]:
        fit.update(p_indicator=0.0, i_indicator=2.0)
    assert glucopi.load(sealed(document)).delay.score == 2
