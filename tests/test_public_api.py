"""What users script against. Add to these lists; never take from them."""

import inspect
import json
import re
import subprocess
import sys
from operator import attrgetter

import pytest

import glucopi
from glucopi.cli import main
from tests.builders import hill_analysis
from tests.cohort.studies import study, write
from tests.shared_data import ROOT

FUNCTIONS = {
    "read": """source * date_order= unit= glucose_column= time_column= person= sheet= time_zone=
        subject=""",
    "analyze": "recording peaks= * start= end= region= reference= patient=",
    "fit_peak": "glucose_mmol_l sigma *",
    "fit_peaks": "list_of_peaks sigmas *",
    "summarize": "analysis *",
    "save": "analysis path *",
    "load": "source *",
    "read_reference": "source name= *",
    "compare": """folder * control= studies= reference= read_options= parallel= subjects= baseline=
        patient= all_days= min_days=""",
    "tabulate": "study * subjects= reference= read_options= parallel= patient= all_days=",
    "example_export": "name seed= *",
}
CLASSES = """Analysis Fit Peak Recording GlucopiError ReadError AmbiguousFileError AnalysisError
    Comparison"""

FIT = "p_indicator i_indicator mismatch a1 a2 decay amplitude shift e0 steps stop_reason"
METRICS = """mean_mmol_l sd_mmol_l cv_percent gmi_percent very_low_percent low_percent
    in_range_percent high_percent very_high_percent coverage_percent days enough_data
    gmi_mmol_mol tight_range_percent below_range_percent above_range_percent beyond_limit_percent
    unresolved episodes diabetes_targets flags target_range_mmol_l in_target_percent
    below_target_percent above_target_percent targets gri nights_with_low nights
    longest_low_minutes"""
EPISODES = "low very_low extended_low high very_high extended_high"
DELAY = "score interval peaks point healthy_limit"
STRENGTH = "percent interval gain healthy_limit verdict"
PLACEMENT = """verdict direction agreement_percent inside_percent point_inside p_percentile
    i_percentile in_paper_range in_paper_outlier_zone reference sentence"""
ATTRIBUTES = {
    "": """recording window sigma_mmol_l candidates peaks hand_picked representative fit
        suggested_fit region placement metrics daily_profile cautions notices delay strength
        patient headline mark patterns""",
    "recording.": """times values unit glucose_mmol_l format cadence_minutes out_of_range clipped
        meals meal_grams insulin notices simulated source source_name sensor is_utc""",
    "window.": "first last days",
    "representative.": "glucose_mmol_l minutes set_point_mmol_l",
    "fit.": f"{FIT} point is_poor decay_on_bound",
    "region.": "points",
    "metrics.": METRICS,
    "metrics.episodes.": EPISODES,
    "delay.": DELAY,
    "strength.": STRENGTH,
    "daily_profile.": "minute_of_day percentiles_mmol_l",
}

READ_FLAGS = (
    "--date-order --unit --glucose-column --time-column --person --sheet --time-zone --subject"
)
FLAGS = {
    "": "--version",
    "serve": "--host --port --no-browser",
    "inspect": f"--json {READ_FLAGS}",
    "analyze": f"""--from --to --json --csv --save --no-region --reference --reanalyze --all-people
        --patient {READ_FLAGS}""",
    "compare": f"""--control --study --reference --json --csv --output --subjects --baseline
        --patient --all-days --min-days {READ_FLAGS}""",
    "reference": "--study --output",
    "example": "typical slow-recovery",
}
INSPECT_KEYS = """file format unit readings first last mean_mmol_l cadence_minutes simulated notices
    source source_name sensor"""
ANALYZE_KEYS = {
    "": f"""file unit simulated window peaks candidates hand_picked sigma_mmol_l
        representative_mmol_l {FIT} suggested_point region placement metrics notices saved
        delay typical_peak source sensor strength patient diabetes_assumed headline mark
        patterns""",
    "patterns.": "side from_hour to_hour days of_days",
    "window.": "from to",
    "peaks.": "start top end height_mmol_l width_minutes",
    "region.": "share choices centre shape p_range i_range",
    "placement.": PLACEMENT,
    "metrics.": METRICS,
    "metrics.episodes.": EPISODES,
    "metrics.diabetes_targets.": "metric goal met",
    "metrics.targets.": "metric goal met",
    "delay.": DELAY,
    "strength.": STRENGTH,
    "typical_peak.": "rise_mmol_l minutes",
}
MEASURES = "delay_score mean_mmol_l sd_mmol_l tight_range_percent strength_percent"
COMPARE_KEYS = {
    "": f"""group control simulated people compared answered inside too_close_to_call outside
        too_few_peaks {MEASURES} strength_inside strength_too_close_to_call strength_outside
        strength_too_few_peaks low_flags high_flags some_low_flags""",
    **dict.fromkeys(
        (f"{measure}." for measure in MEASURES.split()),
        """median lower_quartile upper_quartile auc auc_interval difference difference_interval
        auc_of_all strength_difference strength_difference_interval""",
    ),
}
CSV_COLUMNS = """file simulated from to peaks sigma_mmol_l p_indicator i_indicator mismatch a1 a2
    decay amplitude shift verdict direction agreement_percent p_percentile i_percentile mean_mmol_l
    sd_mmol_l cv_percent gmi_percent very_low_percent low_percent in_range_percent high_percent
    very_high_percent coverage_percent enough_data reference notices saved error
    delay_score delay_low delay_high delay_peaks delay_p delay_i healthy_limit typical_rise_mmol_l
    typical_minutes gmi_mmol_mol tight_range_percent below_range_percent above_range_percent
    beyond_limit_percent unresolved low_episodes very_low_episodes extended_low_episodes
    high_episodes very_high_episodes diabetes_target_in_range_met diabetes_target_below_range_met
    diabetes_target_very_low_met diabetes_target_above_range_met diabetes_target_very_high_met
    diabetes_target_cv_met source sensor
    strength_percent strength_low strength_high strength_verdict gain flags
    patient diabetes_assumed headline mark in_target_percent below_target_percent
    above_target_percent target_low_mmol_l target_high_mmol_l missed_targets gri nights_with_low
    nights longest_low_minutes extended_high_episodes"""


def dotted(table):
    return {prefix + name for prefix, names in table.items() for name in names.split()}


def keys_in(value, prefix=""):
    """Every key of nested JSON, such as `window.from`."""
    if isinstance(value, list):
        return {key for item in value for key in keys_in(item, prefix)}
    if not isinstance(value, dict):
        return set()
    inner = {key for name, item in value.items() for key in keys_in(item, f"{prefix}{name}.")}
    return inner | {prefix + name for name in value}


@pytest.fixture
def output(tmp_path, capsys):
    glucopi.save(hill_analysis(), tmp_path / "visit.json")

    def run(*arguments):
        assert main([*map(str, arguments), str(tmp_path / "visit.json")]) == 0
        return capsys.readouterr().out

    return run


def test_the_package_exports_these_names():
    assert set(glucopi.__all__) == {*FUNCTIONS, *CLASSES.split(), "__version__"}
    assert set(glucopi.__all__) <= set(dir(glucopi))


@pytest.mark.parametrize(("name", "arguments"), FUNCTIONS.items())
def test_a_function_takes_these_arguments(name, arguments):
    by_position, by_name = [], []
    for argument in inspect.signature(getattr(glucopi, name)).parameters.values():
        kind = by_name if argument.kind is argument.KEYWORD_ONLY else by_position
        kind.append(argument.name + ("" if argument.default is argument.empty else "="))
    assert [*by_position, "*", *by_name] == arguments.split()


def test_results_have_these_attributes():
    analysis = hill_analysis()
    for path in dotted({**ATTRIBUTES, "placement.": PLACEMENT}):
        assert not callable(attrgetter(path)(analysis)), path
    for name in ("start", "top", "end", "glucose_mmol_l", "height_mmol_l", "width_minutes"):
        assert not callable(getattr(analysis.peaks[0], name)), name


def test_one_class_catches_every_error_about_the_input():
    assert issubclass(glucopi.AmbiguousFileError, glucopi.ReadError)
    assert issubclass(glucopi.ReadError, glucopi.GlucopiError)
    assert issubclass(glucopi.AnalysisError, glucopi.GlucopiError)
    assert issubclass(glucopi.GlucopiError, ValueError)


@pytest.mark.parametrize(("command", "flags"), FLAGS.items())
def test_a_command_takes_these_flags(command, flags, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    assert set(flags.split()) <= set(re.findall(r"[\w-]+", capsys.readouterr().out))


def test_inspect_prints_these_keys(output):
    assert keys_in(json.loads(output("inspect", "--json"))) == set(INSPECT_KEYS.split())


def test_analyze_prints_these_keys(output, tmp_path):
    result = json.loads(output("analyze", "--json", "--save", tmp_path))
    assert result["patterns"] == []  # so the keys of a pattern are taken from another file
    patterns = glucopi.summarize(glucopi.load(ROOT / "tests/saved/version4.json"))["patterns"]
    assert keys_in(result | {"patterns": patterns}) == dotted(ANALYZE_KEYS)


def test_analyze_prints_these_columns(output):
    assert output("analyze", "--csv").splitlines()[0].split(",") == CSV_COLUMNS.split()


def test_compare_prints_these_keys_and_returns_these_attributes(tmp_path, capsys):
    assert main(["compare", "--json", str(write(tmp_path, study(1)))]) == 0
    groups = map(json.loads, capsys.readouterr().out.splitlines())
    assert [keys_in(group) for group in groups] == [dotted(COMPARE_KEYS)] * 2
    assert {"to_pandas", "summarize", "methods", "notes", "left_out", "plot", "to_html"} <= set(
        dir(glucopi.Comparison)
    )


def test_the_package_and_its_commands_load_no_web_library():
    script = "import sys, glucopi.cli.commands; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "glucopi.analysis" in loaded
    slow = {"dash", "plotly", "flask", "waitress", "glucopi.web", "numba", "scipy.stats"}
    assert not slow & set(loaded)


def test_no_module_goes_past_the_init_that_names_what_others_may_use():
    closed = {
        path.parent.name
        for path in ROOT.glob("glucopi/*/__init__.py")
        if "__all__" in path.read_text("utf-8")
    }
    assert {"finding", "readers"} <= closed
    for path in (one for folder in ("glucopi", "pages") for one in (ROOT / folder).rglob("*.py")):
        reached = re.findall(r"from glucopi\.(\w+)\.[\w.]+ import", path.read_text("utf-8"))
        assert set(reached) & closed <= set(path.relative_to(ROOT).parts), path
