import pytest

import glucopi
from glucopi.readers import MAX_BYTES
from tests.web.samples import (
    AMBIGUOUS,
    EXPORT,
    PAGES,
    SHORT_EXPORT,
    libreview,
    readings,
    reference_table,
    refused,
    table,
)

PDF = b"%PDF-1.7\n" + bytes(range(256))


def level(pairs):
    return [(time, 100) for time, _ in pairs]


def test_an_export_opens_with_its_suggested_peaks(tab):
    status = tab.upload(EXPORT)["status"]
    assert tab.patient.peaks == glucopi.analyze(glucopi.read(EXPORT), region=False).peaks
    assert len(tab.patient.wear_periods) == 2
    assert status["holdsData"]


def test_the_same_file_twice_is_a_new_patient_with_nothing_of_the_last(placed):
    placed.act("annotate", label="Room 4", comment="")
    before = placed.status["digests"]["patient"]
    assert (
        placed.upload(EXPORT, erase="the report’s label")["status"]["digests"]["patient"] != before
    )
    assert placed.patient.label == ""


def test_the_latest_days_open_although_only_earlier_ones_have_peaks(tab):
    tab.upload(libreview([*readings(140), *level(readings(0))]))
    assert (str(tab.patient.period.window), tab.patient.fit) == ("17 Mar to 30 Mar 2025", None)
    tab.upload(tab.download("analysis"))
    assert b"Too few peaks to judge" in tab.view("/report")
    assert table(tab.download("results"))[0]["in_range_percent"] == "100.0"


def test_an_earlier_period_opens_when_the_latest_is_too_sparse(tab):
    tab.upload(libreview([*readings(140)[:150], *readings(0)[::4]]))
    assert str(tab.patient.period.window) == "28 Oct to 29 Oct 2024"
    assert b"of newer readings" in tab.view("/")


@pytest.mark.parametrize("kind", ["patient", "visit", "reference"])
@pytest.mark.parametrize(("content", "words"), [(b"", "empty"), (PDF, "PDF")], ids=["empty", "PDF"])
def test_a_file_that_cannot_be_read_leaves_the_open_analysis(placed, kind, content, words):
    with refused(placed, "not a table with the columns" if kind == "reference" else words):
        placed.upload(content, kind)


def test_a_file_that_cannot_be_analysed_leaves_the_open_analysis(placed):
    with refused(placed, "too little data"):
        placed.upload(libreview(readings()[:20]))


def test_a_file_with_no_usable_peak_opens_for_its_metrics(tab):
    tab.upload(libreview(level(readings())))
    assert (tab.patient.period.window.days, tab.patient.peaks) == (14, ())
    assert b"Too few peaks to tell" in tab.view("/")
    for page in PAGES:
        assert tab.view(page)


@pytest.mark.parametrize("kind", ["patient", "visit", "reference", "cohort"])
def test_a_file_over_50_mb_is_refused_with_words(placed, kind):
    with refused(placed, "larger than 50 MB"):
        placed.upload(bytes(MAX_BYTES + 1), kind)


@pytest.mark.parametrize("kind", ["patient", "cohort"])
def test_an_ambiguous_file_raises_one_question_and_is_not_kept_meanwhile(tab, store, kind):
    question = tab.post(f"_glucopi/upload/{kind}", AMBIGUOUS).json()
    assert store.used_bytes == 0
    answer = {question["option"]: question["choices"][0][0]}
    assert tab.upload(AMBIGUOUS, kind, **answer)["status"]["holdsData"]


def test_a_wrong_answer_is_refused(placed):
    with refused(placed, "date order is not a known one"):
        placed.upload(AMBIGUOUS, date_order="sideways")


def test_a_saved_analysis_is_restored_exactly(placed, new_tab):
    placed.act("remove_peak", top=placed.patient.peaks[1].top.isoformat())
    placed.act("set_unit", unit="mmol/L")
    placed.upload(reference_table(), "reference")
    saved, other = placed.download("analysis"), new_tab()
    other.upload(saved)
    assert other.download("analysis") == saved
    assert other.download("results") == placed.download("results")


def test_a_damaged_saved_analysis_is_refused(placed):
    with refused(placed, "damaged"):
        placed.upload(placed.download("analysis")[:-200])


def test_a_visit_is_added_from_an_export_or_a_saved_analysis(placed, tmp_path):
    earlier = glucopi.analyze(glucopi.read(libreview(readings(200)[:200])))
    glucopi.save(earlier, tmp_path / "earlier.json")
    placed.upload((tmp_path / "earlier.json").read_bytes(), "visit")
    assert (
        "check that each file is this patient's" in placed.upload(SHORT_EXPORT, "visit")["message"]
    )
    assert placed.patient.visits[0].period.score == earlier.period.score
    days = [row["from"] for row in table(placed.download("visits"))]
    assert days == ["2024-06-10", "2024-08-29", "2025-03-17"]


def test_a_visit_needs_an_open_patient(tab):
    with refused(tab, "No patient is open"):
        tab.upload(SHORT_EXPORT, "visit")


def test_a_simulated_patient_takes_no_real_visit(tab):
    tab.act("open_example", name="typical")
    with refused(tab, "not the same person"):
        tab.upload(SHORT_EXPORT, "visit")


def test_ones_own_reference_replaces_the_built_in_one_until_it_is_put_back(placed):
    built_in = placed.download("results")
    assert "20 healthy" in placed.upload(reference_table(), "reference")["message"]
    assert table(placed.download("results"))[0]["reference"] != table(built_in)[0]["reference"]
    assert len(table(placed.download("reference"))) == 21
    placed.act("use_builtin_reference")
    assert placed.download("results") == built_in


def test_a_reference_with_a_wrong_cell_is_refused_by_its_line(placed):
    with refused(placed, "Line 2 of the reference table"):
        placed.upload(reference_table().replace(b"0.3,0.2", b"high,0.2", 1), "reference")
