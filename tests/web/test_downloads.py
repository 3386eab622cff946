import io
import re

import pytest

import glucopi
from glucopi.control import descent_path, mismatch_surface
from glucopi.reference.table import builtin_reference
from glucopi.web.downloads import DOWNLOADS
from tests.web.samples import SHORT_EXPORT, reference_table, refused, table

OF_THE_PATIENT = sorted(kind for kind in DOWNLOADS if not kind.startswith(("cohort", "reference")))
FORMULA = "=1+1"


def column(tab, kind, name):
    return [float(row[name]) for row in table(tab.download(kind))]


def file_name(tab, kind):
    disposition = tab.post(f"_glucopi/download/{kind}", {}).headers["Content-Disposition"]
    return re.fullmatch(r'attachment; filename="(.*)"', disposition)[1]


def near(expected):
    return pytest.approx(list(expected), rel=1e-5)


def test_the_saved_analysis_opens_in_the_api(placed):
    assert glucopi.load(io.BytesIO(placed.download("analysis"))).fit == placed.patient.fit


def test_the_results_and_selections_hold_the_fit(placed):
    placed.act("keep_selection", name="A")
    for kind in ("results", "selections"):
        assert column(placed, kind, "i_indicator") == near([placed.patient.fit.i_indicator])


def test_the_results_and_visits_hold_the_score(placed):
    for kind in ("results", "visits"):
        assert column(placed, kind, "delay_score") == near([placed.patient.period.score.score])


def test_the_curves_hold_the_average_peak(placed):
    average = placed.state.load().analysis.representative
    # The method follows the peak with two samples at the set point.
    assert column(placed, "curves", "minutes")[:-2] == near(average.minutes)
    assert column(placed, "curves", "average_mmol_l")[:-2] == near(average.glucose_mmol_l)


def test_the_profile_and_the_region_hold_every_point(placed):
    analysis = placed.state.load().analysis
    medians = analysis.daily_profile.percentiles_mmol_l[2]
    assert column(placed, "profile", "percentile_50_mmol_l") == near(medians)
    assert column(placed, "region", "i_indicator") == near(
        analysis.with_region().region.points[:, 1]
    )


def test_the_peaks_and_their_influence_have_a_fit_in_each_row(placed):
    assert len(column(placed, "peaks", "mismatch")) == len(placed.patient.period.candidates)
    assert len(column(placed, "influence", "moved")) == len(placed.patient.peaks)


def test_the_path_ends_at_the_fit_and_the_surface_runs_along_a1_first(placed):
    patient = placed.patient
    target = patient.target(patient.peaks)
    assert column(placed, "path", "a1")[-1:] == near([patient.fit.a1])
    surface = mismatch_surface(
        target, [iterate.parameters for iterate in descent_path(target, patient.fit)]
    )
    assert column(placed, "surface", "a1")[: len(surface.a1)] == near(surface.a1)
    assert column(placed, "surface", "mismatch") == near(surface.mismatch.ravel())


def test_the_reference_reads_back(tab):
    people = glucopi.read_reference(tab.download("reference")).people
    assert people == builtin_reference().people


def test_files_are_named_by_their_days_and_marked_when_simulated(placed):
    assert file_name(placed, "results") == "glucopi-results-2025-03-17-to-2025-03-30.csv"
    placed.act("open_example", name="typical")
    placed.act("keep_selection", name="A")
    assert file_name(placed, "selections").startswith("glucopi-simulated-selections-")
    assert table(placed.download("selections"))[0]["simulated"] == "True"


@pytest.mark.parametrize("kind", OF_THE_PATIENT)
def test_a_download_with_no_patient_says_to_open_one(tab, kind):
    with refused(tab, "No patient is open"):
        tab.download(kind)


@pytest.mark.parametrize("kind", ["analysis", "results", "curves", "peaks", "influence", "path"])
def test_no_download_holds_the_result_of_earlier_peaks(placed, kind):
    before = placed.download(kind)
    placed.act("remove_peak", top=placed.patient.peaks[0].top.isoformat())
    assert placed.download(kind) != before


def test_an_analysis_is_saved_and_reopened_with_no_peaks_chosen(tab):
    tab.upload(SHORT_EXPORT)
    headline = tab.state.load().analysis.headline
    tab.act("clear_peaks")
    tab.upload(tab.download("analysis"))
    assert (tab.patient.peaks, tab.state.load().analysis.headline) == ((), headline)
    tab.act("suggest_peaks")
    assert tab.patient.fit


@pytest.mark.parametrize("kind", ["selections", "cohort"])
def test_an_empty_table_is_not_downloaded(placed, kind):
    with refused(placed, "table is empty"):
        placed.download(kind)


def test_a_users_text_never_becomes_a_formula(placed):
    placed.act("keep_selection", name=FORMULA)
    placed.upload(b"", "cohort", name=FORMULA)
    placed.upload(reference_table(first_id=FORMULA), "reference")
    for kind, name in (("selections", "name"), ("cohort", "file"), ("reference", "id")):
        assert table(placed.download(kind))[0][name] == f"'{FORMULA}"


@pytest.mark.parametrize(
    ("kind", "name"), [("day-parts", "below_range_percent"), ("meals", "rise_mmol_l")]
)
def test_the_tables_by_time_of_day_are_those_of_the_api(placed, kind, name):
    expected = placed.state.load().analysis.to_pandas(kind.replace("-", "_"))
    assert list(table(placed.download(kind))[0]) == [*expected]
    assert column(placed, kind, name) == near(expected[name])
