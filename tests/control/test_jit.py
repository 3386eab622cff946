"""Each of these starts a process, since the kernel is compiled once in each."""

import os
import subprocess
import sys

import pytest

import glucopi
from tests.builders import HILL
from tests.shared_data import ROOT

pytestmark = pytest.mark.slow

FIT = f"import glucopi; print(glucopi.fit_peak({HILL}, 1))"
EXPECTED = str(glucopi.fit_peak(HILL, 1))


def run(script, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, cwd=ROOT, env=os.environ | environment, text=True)


def test_the_second_run_loads_the_cache_and_a_damaged_one_is_repaired(tmp_path):
    def fit():
        return run(FIT, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_DEBUG_CACHE="1")

    assert "data saved" in fit()
    second = fit()
    assert "data loaded" in second
    assert "data saved" not in second
    for path in tmp_path.rglob("*.nb?"):
        path.write_bytes(b"damaged")
    assert EXPECTED in second
    assert EXPECTED in fit()
    repaired = fit()
    assert "data loaded" in repaired
    assert "data saved" not in repaired


def test_it_fits_where_no_folder_can_be_written():
    # Permissions do not stop root, so every folder refuses in another way.
    read_only = """if True:
        import sys
        def refuse(event, arguments):
            if event in ("os.mkdir", "tempfile.mkstemp") or event == "open" and arguments[2] & 3:
                raise PermissionError
        sys.addaudithook(refuse)\n"""
    assert run(read_only + FIT, NUMBA_DEBUG_CACHE="1").strip() == EXPECTED


CHANGES_TO_NUMBA = {
    "a module is gone": "import sys; sys.modules['glucopi.control.lanes'] = None",
    "teaching stops halfway": "import glucopi.control.lanes as lanes; lanes._arithmetic = None",
    "compiling fails": "import glucopi.control.lanes as lanes; lanes._as_vector = None",
}


@pytest.mark.parametrize("change", CHANGES_TO_NUMBA)
def test_without_numbas_insides_it_warns_once_and_gives_the_same_fit(change, tmp_path):
    script = f"""if True:
        import warnings, glucopi
        {CHANGES_TO_NUMBA[change]}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            glucopi.fit_peak({HILL}, 2)
            print(repr(glucopi.fit_peak({HILL}, 1).parameters))
        for warning in caught:
            print(warning.message)"""
    parameters, warning = run(script, NUMBA_CACHE_DIR=str(tmp_path)).splitlines()
    assert parameters == repr(glucopi.fit_peak(HILL, 1).parameters)
    assert "same results" in warning
    assert not list(tmp_path.rglob("*.nbc"))


@pytest.mark.parametrize(
    ("arguments", "used", "unused"),
    [
        (["--help"], "glucopi.cli", "numpy"),
        (["--version"], "glucopi.cli", "numpy"),
        (["inspect", "tests/saved/version1.json"], "glucopi.control.jit", "numba"),
    ],
)
def test_a_command_loads_no_more_than_it_needs(arguments, used, unused):
    script = f"""if True:
        import atexit, sys, glucopi.cli
        atexit.register(lambda: print(*sys.modules))
        glucopi.cli.main({arguments})"""
    loaded = run(script).split()
    assert (used in loaded, unused in loaded) == (True, False)
