"""Nothing that a client sends is trusted as a key, a path or a size."""

import gzip
import inspect
import itertools
import json

import pytest

from glucopi.web.actions import PATIENT_ACTIONS
from glucopi.web.tab_actions import TAB_ACTIONS
from glucopi.web.visit_actions import VISIT_ACTIONS
from tests.web.samples import PAGES, SHORT_EXPORT, refused

ACTIONS = PATIENT_ACTIONS | VISIT_ACTIONS | TAB_ACTIONS
ODD_TEXTS = (
    "",
    "../app.py",
    "\0",
    "\ud800",
    "9" * 5000,
    "<b>x</b>",
    "0001-01-01T00:00",
    "9999-12-31T23:59:59",
    "2025-03-18T08:00+23:59",
)
ODD_VALUES = (
    "../app.py",
    "nan",
    -1,
    10**400,
    1e308,
    True,
    [],
    [[1]],
    {"a": {}},
    {"key": "person", "first": 10**400},
    {"key": ["id"], "first": [0], "descending": {}},
)


@pytest.mark.parametrize(
    "secret", ["", "a" * 63, "a" * 65, "A" * 64, "*" * 64, "../" * 21 + "a", "a" * 64 + ":cohort"]
)
def test_a_malformed_key_opens_and_stores_nothing(new_tab, store, secret):
    tab = new_tab(secret)
    for route in ("status", "action/clear_patient", "download/reference"):
        assert "no valid key" in tab.post(f"_glucopi/{route}", {}).json()["error"]
    assert "no valid key" in tab.post("_glucopi/upload/patient", SHORT_EXPORT).json()["error"]
    drawn = tab.call(tab.lay_out("/")[0])
    assert (drawn.status, "no valid key" in drawn.json()["error"]) == (400, True)
    assert store.used_bytes == 0


@pytest.mark.parametrize("family", ["action", "upload", "download"])
@pytest.mark.parametrize("name", ["other", "__init__", "..%2Fstatus"])
def test_only_listed_names_are_served(placed, family, name):
    with refused(placed, "not understood"):
        placed.send(f"{family}/{name}", {})


@pytest.mark.parametrize(
    "path",
    [
        "assets/../app.py",
        "assets/..%2Fapp.py",
        "examples/simulated-..%2F..%2Fapp.csv",
        "_dash-component-suites/glucopi/_version.py",
        "_dash-component-suites/dash/../glucopi/_version.py",
    ],
)
def test_no_path_reaches_a_source_file(tab, path):
    body = tab.get(path).body
    assert b"create_app" not in body
    assert b"__version__" not in body


@pytest.mark.parametrize("body", [b"", b"[]", b"{", b"\xff", b'{"unit": 1}', b"[" * 5000], ids=len)
def test_arguments_that_are_not_an_object_of_texts_are_a_bad_request(tab, body):
    assert tab.post("_glucopi/action/set_unit", body).status == 400
    header = {"X-Glucopi-Upload": body.decode("latin-1")}
    assert tab.post("_glucopi/upload/patient", SHORT_EXPORT, header).status == 400


@pytest.mark.parametrize("path", ["_glucopi/action/annotate", "_dash-update-component"])
def test_only_an_upload_may_be_large(tab, path):
    large = {"label": "x" * 2**20, "comment": ""}
    assert tab.post(path, large).status == 413
    packed = gzip.compress(json.dumps(large).encode())
    assert tab.post(path, packed, {"Content-Encoding": "gzip"}).status == 415


@pytest.mark.parametrize(
    "action", [name for name in ACTIONS if len(inspect.signature(ACTIONS[name]).parameters) > 1]
)
def test_odd_text_in_any_argument_gets_an_ordinary_answer(tab, action, caplog):
    tab.upload(SHORT_EXPORT)
    tab.upload(SHORT_EXPORT, "cohort", name="a.csv")
    # Without these, the request would be refused before its odd text is looked at.
    valid = {
        "adjust_peak": {"edge": "end", "toward": "later"},
        "set_group": {"file": tab.state.load_cohort()[0].id},
    }
    _, first, *others = inspect.signature(ACTIONS[action]).parameters
    other_texts = ODD_TEXTS[-4:] if others else [""]
    for text, other_text in itertools.product(ODD_TEXTS, other_texts):
        arguments = {first: text, **dict.fromkeys(others, other_text), **valid.get(action, {})}
        assert tab.post(f"_glucopi/action/{action}", arguments).status == 200, arguments
    assert caplog.text == ""


@pytest.mark.parametrize("page", PAGES)
def test_odd_callback_inputs_change_nothing_and_get_a_small_answer(placed, page):
    placed.upload(b"", "cohort", name="empty.csv")
    before = placed.state._fetch("workspace")
    placed.lay_out(page)
    for callback in placed.page_callbacks():
        names = [source["id"] for source in callback["inputs"]]
        is_read = any(not name.startswith("digest-") for name in names)
        for value in ODD_VALUES if is_read else ODD_VALUES[:1]:
            response = placed.call(callback, dict.fromkeys(names, value))
            assert response.status == 200
            assert len(response.body) < 500_000
    assert placed.state._fetch("workspace") == before


def test_a_callback_that_does_not_exist_is_not_quoted_in_the_log(tab, caplog):
    response = tab.post("_dash-update-component", {"output": "Zelda Quill", "inputs": []})
    assert "error" in response.json()
    assert "Zelda" not in caplog.text + response.body.decode()
