"""The charts are plain dictionaries, so nothing else would notice a misspelt property."""

import json
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

import glucopi
from glucopi.analysis import open_window
from glucopi.control import descent_path, mismatch_surface
from glucopi.figures import fit, peaks, profile, style, trace
from glucopi.figures.indicator_map import map_figure, score_traces
from glucopi.figures.one_day import day_figure
from glucopi.figures.patient import region_outline
from glucopi.figures.visits import profiles_figure, trend_figure, typical_peaks_figure
from glucopi.web import overlays
from glucopi.web.other_choices import influences
from glucopi.web.state.patient import Patient, Selection
from glucopi.web.state.workspace import Workspace
from tests.builders import day, worn


@pytest.fixture(scope="module")
def analysis():
    return glucopi.analyze(glucopi.read(glucopi.example_export("typical")))


@pytest.fixture(scope="module")
def patient(analysis):
    return Patient(
        analysis.recording,
        (),
        analysis.period,
        analysis.peaks,
        analysis.fit,
        previous=analysis.fit,
        selections=(
            Selection("Lunches", analysis.window, analysis.window, analysis.peaks, analysis.fit),
        ),
    )


@pytest.fixture(scope="module")
def path(patient):
    return descent_path(patient.target(patient.peaks), patient.fit)


def test_every_chart_is_valid_for_plotly_and_says_simulated(analysis, patient, path):
    target, unit = patient.target(patient.peaks), "mg/dL"
    placed = [
        *score_traces(analysis.delay, "All peaks"),
        *region_outline(analysis.region),
        *overlays.single_peaks(patient),
        *overlays.last_move(patient),
        *overlays.influence_spokes(patient.fit, influences(patient)),
        *overlays.selection_points(patient.selections),
    ]
    surface = mismatch_surface(target, [iterate.parameters for iterate in path])
    figures = [
        trace.trace_figure(analysis.period, analysis.peaks, unit, key="", days_in_view=3),
        peaks.average_figure(analysis.peaks, unit, simulated=True),
        peaks.selections_figure({"A": analysis.peaks}, unit, simulated=True),
        fit.curve_figure(target, analysis.fit.parameters, unit, simulated=True),
        fit.descent_figure(target, path, unit, simulated=True),
        fit.drive_figure(target, analysis.fit.parameters, simulated=True),
        day_figure(analysis.period, analysis.window.first, unit),
        trend_figure([analysis.finding] * 2, unit),
        profiles_figure([analysis.period] * 2, unit),
        typical_peaks_figure([analysis.period] * 2, unit),
        overlays.patient_map(Workspace(patient)),
        fit.surface_figure(surface, path, simulated=True),
        profile.profile_figure(analysis.period, unit),
        map_figure(analysis.reference, analysis.reference.groups, placed, simulated=True),
    ]
    for figure in figures:
        checked = go.Figure(json.loads(json.dumps(figure, allow_nan=False)))
        assert any("simulated" in note.text for note in checked.layout.annotations)
    assert len(go.Layout(trace.peak_marks(analysis.peaks)).annotations) == len(analysis.peaks)


def test_the_trace_is_in_the_unit_on_show_and_broken_at_its_gap(analysis):
    drawn = trace.trace_figure(analysis.period, analysis.peaks, "mg/dL", key="", days_in_view=3)[
        "data"
    ][0]["y"]
    assert drawn.count(None) == 1
    known = [value for value in drawn if value is not None]
    assert known == pytest.approx(analysis.recording.values * 18.016, abs=0.051)


def test_the_last_frame_is_the_fit_and_the_mismatch_only_falls(analysis, patient, path):
    frames = fit.descent_frames(patient.target(patient.peaks), path, "mmol/L")
    assert frames[-1]["point"] == pytest.approx(analysis.fit.point, abs=1e-4)
    assert np.all(np.diff([frame["mismatch"] for frame in frames]) <= 0)
    assert (frames[0]["a1"], frames[-1]["a2"]) == (0.1, analysis.fit.a2)


def test_a_patient_far_from_everyone_is_still_in_view(patient):
    far = replace(patient, fit=replace(patient.fit, p_indicator=-4.0, i_indicator=9.0))
    layout = overlays.patient_map(Workspace(far))["layout"]
    assert layout["xaxis"]["range"][0] < -4.0
    assert layout["yaxis"]["range"][1] > 9.0


def test_a_users_text_is_neither_markup_nor_template():
    assert style.as_text("<b>a</b> & %{x}") == "&lt;b&gt;a&lt;/b&gt; &amp; %&#123;x}"


def test_only_the_measured_points_of_the_average_are_filled(analysis, patient):
    target = patient.target(patient.peaks)
    figure = fit.curve_figure(target, analysis.fit.parameters, "mmol/L", simulated=True)
    measured = len(analysis.representative.glucose_mmol_l)
    assert figure["data"][0]["marker"]["symbol"] == ["circle"] * measured + ["circle-open"] * 2


def test_a_model_with_weak_gains_stays_in_view(analysis, patient):
    weak = analysis.fit.parameters._replace(a1=0.1, a2=0.1)
    figure = fit.curve_figure(patient.target(patient.peaks), weak, "mmol/L", simulated=True)
    low, high = figure["layout"]["yaxis"]["range"]
    assert all(low < value < high for value in figure["data"][1]["y"])


def test_selections_do_not_look_like_the_reference_groups(analysis, patient):
    placed = overlays.selection_points(patient.selections * 2)
    drawn = map_figure(analysis.reference, analysis.reference.groups, placed)["data"]
    names = ("Lunches", "Prediabetes", "Type 2")
    symbols = [t["marker"]["symbol"] for t in drawn if t.get("name", "").startswith(names)]
    assert len(set(symbols)) == len(symbols) == 4


def test_a_map_has_five_legend_entries_at_most_and_names_the_rest_in_place(patient):
    workspace = Workspace(patient, layers=frozenset(["prediabetes", "type 2"]))
    figure = overlays.patient_map(workspace, *overlays.single_peaks(patient))
    assert sum(trace.get("showlegend", True) for trace in figure["data"]) == 5
    assert "Type 2 (5)" in [note["text"] for note in figure["layout"]["annotations"]]


def test_the_bar_on_the_map_is_the_interval(analysis):
    bar, _ = score_traces(analysis.delay, "All peaks")
    assert np.subtract(bar["y"], bar["x"]) == pytest.approx(analysis.delay.interval, abs=1e-3)


@pytest.mark.parametrize("days", [1, 14, 15, 92])
def test_a_date_stands_at_noon_of_its_own_day(days):
    period = open_window(worn(0, days - 1), start=day(0))
    axis = trace.trace_figure(period, (), "mg/dL", key="", days_in_view=3)["layout"]["xaxis2"]
    assert axis["tick0"].endswith("T12:00:00")
    assert axis["dtick"] % 86_400_000 == 0
    assert "ticklabelmode" not in axis
