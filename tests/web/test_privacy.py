"""What is kept about a patient, who can read it, and when it goes."""

import logging
import threading
import time
from types import SimpleNamespace

import pytest

from glucopi.web import uploads
from glucopi.web.downloads import DOWNLOADS
from glucopi.web.state import backends
from harness.visitor import VisitError
from tests.readers import files
from tests.web.samples import (
    EXPORT,
    IDENTIFIERS,
    PAGES,
    SHORT_EXPORT,
    decrypted,
    libre_rows,
    libreview,
    readings,
    reference_table,
    refused,
)

PAIRS = [(time, 60 if time.hour == 3 else value) for time, value in readings()[:500]]
ROWS = [*libre_rows(PAIRS), files.libre_row(PAIRS[20][0], 4, 4, at=7)]
"""With a dose of insulin."""
LAYOUTS = {
    "LibreView": files.as_csv(files.libreview(ROWS)),
    "desktop": files.as_csv(files.desktop(ROWS), separator="\t"),
    "Clarity": files.as_csv(files.clarity([files.clarity_row(*pair) for pair in PAIRS])),
    "workbook": files.as_xlsx(files.libreview(ROWS)),
    "plain table": files.as_csv(
        [["name", "born", "sensor", "note", "time", "glucose (mg/dL)"]]
        + [[*IDENTIFIERS, *pair] for pair in PAIRS]
    ),
}
NOT_LOGGED = dict.fromkeys(("Clarity", "plain table"), ("meals", "insulin"))
REST_OF_A_STUDY = {
    "2.csv": libreview(readings(50)[500:700]),
    "3.csv": libreview(readings(-90)[700:900]),
    "subjects.csv": b"file,subject,visit,age\n1.csv,A,1,40\n2.csv,A,1,40\n3.csv,A,2,40",
}
"""With a repeat, a later visit and a number, so that every table has a row."""


def identifiers_in(content):
    # NumPy keeps text as UTF-32, whose zero bytes would hide it.
    plain = content.replace(b"\0", b"").lower()
    return [text for text in IDENTIFIERS if text.lower().encode() in plain]


@pytest.fixture
def pass_minutes(monkeypatch):
    """Move the store's clock on."""
    clock = SimpleNamespace(monotonic=time.monotonic, sleep=time.sleep)
    monkeypatch.setattr(backends, "time", clock)

    def advance(minutes):
        now = clock.monotonic() + 60 * minutes
        clock.monotonic = lambda: now

    return advance


def test_the_search_finds_identifiers_that_were_put_in_the_state_on_purpose(tab):
    assert identifiers_in(EXPORT) == list(IDENTIFIERS)
    tab.upload(SHORT_EXPORT)
    tab.act("annotate", label=files.NAME, comment=files.NOTE)
    assert identifiers_in(decrypted(tab)) == [files.NAME, files.NOTE]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_no_identifier_reaches_the_state_a_page_a_download_or_the_log(tab, caplog, layout):
    caplog.set_level(logging.DEBUG)
    tab.upload(LAYOUTS[layout], name=f"{files.NAME}.csv")
    tab.upload(SHORT_EXPORT, "visit", name=f"{files.NAME}.csv")
    for name, content in {"1.csv": LAYOUTS[layout], **REST_OF_A_STUDY}.items():
        tab.upload(content, "cohort", name=name)
    tab.act("keep_selection", name="A")
    kinds = [kind for kind in DOWNLOADS if kind not in NOT_LOGGED.get(layout, ())]
    downloads = [repr(tab.post(f"_glucopi/download/{kind}", {})).encode() for kind in kinds]
    assert [k for k, one in zip(kinds, downloads, strict=True) if b"attachment" not in one] == []
    for content in (decrypted(tab), *map(tab.view, PAGES), *downloads, caplog.text.encode()):
        assert identifiers_in(content) == []


@pytest.mark.parametrize("kind", ["patient", "visit", "reference", "cohort"])
def test_the_reason_for_refusing_a_file_quotes_no_identifier(placed, kind):
    content = files.as_csv([IDENTIFIERS] * 30)
    reply = placed.post(f"_glucopi/upload/{kind}", content)
    assert "error" in reply.json() or placed.state.load_cohort()[0].taken.error
    assert identifiers_in(reply.body + decrypted(placed)) == []


def test_an_unexpected_error_is_logged_by_its_place_and_not_its_message(
    placed, monkeypatch, caplog
):
    def quote_the_file(content, _options):
        raise KeyError(content[:200])

    monkeypatch.setattr(uploads, "read_patient", quote_the_file)
    with refused(placed, "Your analysis is as it was"):
        placed.upload(EXPORT)
    assert "KeyError" in caplog.text
    assert "quote_the_file" in caplog.text
    assert identifiers_in(caplog.text.encode()) == []


def test_the_reports_label_and_comment_reach_no_download(placed):
    placed.act("annotate", label=files.NAME, comment=files.NOTE)
    for kind in [
        kind for kind in DOWNLOADS if not kind.startswith(("cohort", "selections", "insulin"))
    ]:
        assert identifiers_in(placed.download(kind)) == []


def test_the_store_holds_neither_the_secret_nor_anything_readable(tab, store):
    tab.upload(SHORT_EXPORT, "cohort", name=files.NAME)
    assert identifiers_in(decrypted(tab)) == [files.NAME]
    dump = repr(store._entries).encode()
    assert identifiers_in(dump) == []
    assert tab.secret.encode() not in dump


def test_one_tab_can_neither_see_nor_change_anothers_data(placed, new_tab):
    placed.upload(SHORT_EXPORT, "cohort", name="a.csv")
    before = placed.status
    other = new_tab(placed.secret[:-1] + ("0" if placed.secret[-1] != "0" else "1"))
    assert not other.refresh()["holdsData"]
    assert other.view("/") == b""
    with pytest.raises(VisitError, match="no longer in the cohort"):
        other.act("open_from_cohort", file=placed.state.load_cohort()[0].id)
    other.upload(reference_table(), "reference")
    other.act("clear_patient")
    other.act("clear_cohort")
    assert placed.refresh() == before


def test_what_the_store_or_a_page_shows_is_no_key_to_a_tab(placed, new_tab, store):
    (key,) = store._entries
    for secret in (key.split(":")[1].strip("{}"), placed.status["digests"]["patient"] * 4):
        assert not new_tab(secret).refresh()["holdsData"]


def test_an_entry_copied_to_another_tab_cannot_be_read_there(placed, new_tab, store):
    other = new_tab()
    store.commit({other.state._key_of("workspace"): placed.state._fetch("workspace")}, b"", 0)
    assert not other.refresh()["holdsData"]
    assert other.upload(SHORT_EXPORT)["status"]["holdsData"]


def test_clearing_empties_the_store_and_says_what_is_left(placed, store):
    placed.act("annotate", label=files.NAME, comment="")
    placed.upload(SHORT_EXPORT, "visit")
    placed.upload(SHORT_EXPORT, "cohort", name="a.csv")
    work = "1 follow-up visit and the report’s label"
    assert "still holds 1 file" in placed.agree(work, "clear_patient")["message"]
    assert placed.patient is None
    placed.act("clear_cohort")
    assert (store._entries, store.used_bytes) == ({}, 0)


def test_an_idle_tab_loses_its_data_though_it_keeps_polling(placed, store, pass_minutes):
    placed.upload(SHORT_EXPORT, "cohort", name="a.csv")
    pass_minutes(29)
    assert placed.refresh()["holdsData"]
    placed.view("/")
    pass_minutes(2)
    assert not placed.refresh()["holdsData"]
    assert store._entries == {}
    assert placed.upload(SHORT_EXPORT)["status"]["holdsData"]


def test_a_user_who_is_there_keeps_both_the_patient_and_the_cohort(placed, pass_minutes):
    placed.upload(SHORT_EXPORT, "cohort", name="a.csv")
    for be_there in (lambda: placed.refresh(active=True), lambda: placed.act("clear_peaks")):
        pass_minutes(29)
        be_there()
    pass_minutes(29)
    assert placed.patient
    assert placed.state.load_cohort()


def test_expired_data_leaves_memory_with_no_request_to_prompt_it(placed, store, pass_minutes):
    swept, sweep = threading.Event(), store.sweep
    pass_minutes(31)
    store.sweep = lambda: (sweep(), swept.set())
    assert swept.wait(60)
    assert store._entries == {}
