"""What a researcher meets in Jupyter."""

import subprocess
import sys
from dataclasses import replace
from functools import cache

import nbformat
import pandas as pd
import plotly.graph_objects as go
import pytest

import glucopi
from tests.builders import example_analysis, ring_reference
from tests.cohort.studies import long_table
from tests.shared_data import ROOT

MARKUP = "<script>x</script>"


@cache
def comparison():
    table = long_table(visits=2)
    return glucopi.compare(table.assign(group=table.group.replace("slow", MARKUP)))


@pytest.mark.slow
def test_the_notebook_is_kept_without_outputs_and_runs():
    notebook = nbformat.read(ROOT / "docs/study.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code)
    script = (
        "import nbformat, nbclient, sys; "
        "print(nbformat.writes(nbclient.execute(nbformat.read(sys.argv[1], 4))))"
    )
    command = [sys.executable, "-c", script, ROOT / "docs/study.ipynb"]
    ran = nbformat.reads(subprocess.check_output(command, cwd=ROOT, text=True), 4)
    shown = [output.data for cell in ran.cells for output in cell.get("outputs", ())]
    assert sum("application/vnd.plotly.v1+json" in one for one in shown) == 2
    assert any("Drug (simulated): from “screening”" in one.get("text/html", "") for one in shown)


def test_an_analysis_gives_its_readings_and_each_peaks_fit():
    analysis = example_analysis()
    readings, peaks = analysis.to_pandas(), analysis.to_pandas("peaks")
    assert readings.glucose_mmol_l.tolist() == analysis.recording.glucose_mmol_l.tolist()
    assert pd.api.types.is_datetime64_dtype(readings.time)
    assert peaks.query("in_score == 'kept'").delay.mean() == pytest.approx(analysis.delay.score)
    assert peaks.query("chosen").top.tolist() == [peak.top for peak in analysis.peaks]
    assert readings.simulated.all()


def test_a_repr_says_the_result():
    analysis = example_analysis()
    for words in ("within the healthy range", f"{analysis.delay.score:.2f}", "52 peaks"):
        assert words in repr(analysis)
    assert "against healthy" in repr(comparison())


def test_a_users_text_stays_text():
    reference = replace(ring_reference(), name=MARKUP)
    analysis = glucopi.analyze(example_analysis().recording, region=False, reference=reference)
    for result in (analysis, comparison()):
        assert "&lt;script&gt;" in result._repr_html_()
        assert MARKUP not in result._repr_html_()


@pytest.mark.parametrize(
    ("result", "charts"),
    [(example_analysis, "trace fit map profile"), (comparison, "strips roc change map")],
)
def test_every_chart_is_a_plotly_figure_that_says_simulated(result, charts):
    for chart in charts.split():
        figure = result().plot(chart)
        assert isinstance(figure, go.Figure)
        assert len(figure.data) > 1
        assert "simulated" in figure.to_json()
        assert MARKUP not in str(figure.to_dict())
    with pytest.raises(glucopi.GlucopiError, match=charts.split()[1]):
        result().plot("pie")


@pytest.mark.slow
def test_plotting_loads_neither_dash_nor_flask():
    script = (
        "import sys, glucopi; "
        "glucopi.analyze(glucopi.read(glucopi.example_export('typical')), region=False).plot(); "
        "print(*sys.modules)"
    )
    loaded = set(
        subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    )
    assert loaded & {"plotly", "dash", "flask", "glucopi.web"} == {"plotly"}


@pytest.mark.parametrize("call", [glucopi.summarize, lambda table: glucopi.save(table, "never")])
def test_a_table_in_the_place_of_an_analysis_gets_the_next_step(call):
    with pytest.raises(TypeError, match=r"glucopi\.analyze"):
        call(pd.DataFrame())
