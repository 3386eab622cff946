"""Files to upload, and ways to read what comes back."""

import csv
import io
import pickle
import zlib
from contextlib import closing, contextmanager
from datetime import timedelta

import pytest

import glucopi
from glucopi.web.state.tab import SHELVES
from harness.visitor import Connections, VisitError, Visitor
from tests.readers import files

IDENTIFIERS = (files.NAME, files.BIRTH_DATE, files.SERIAL, files.NOTE)
PAGES = ("/", "/glucose", "/report", "/follow-up", "/explore", "/cohort", "/method")

_FORTNIGHT = [
    (time, round(value * 18))
    for time, value in files.pairs_of(glucopi.read(glucopi.example_export("typical")))
]


def readings(*days_earlier):
    """A fortnight of mg/dL readings that ends so many days before 30 March 2025, for each given."""
    shifts = [timedelta(days=days) for days in sorted(days_earlier or (0,), reverse=True)]
    return [(time - shift, value) for shift in shifts for time, value in _FORTNIGHT]


def libre_rows(pairs):
    """LibreView rows with a serial number on each, a note, and a meal."""
    note = files.libre_row(pairs[9][0], files.NOTE, 6, at=13)
    return [*files.libre_readings(pairs), note, files.libre_row(pairs[-30:][0][0], 40, 5, at=9)]


def libreview(pairs):
    """A clinic's export, which holds all of IDENTIFIERS."""
    return files.as_csv(files.libreview(libre_rows(pairs)))


EXPORT = libreview(readings(0, 140))
"""Two wear periods: 28 October to 10 November 2024, and 17 to 30 March 2025."""
EARLIER_DAYS = {"first": "2024-10-28", "last": "2024-11-10"}
SHORT_EXPORT = libreview(readings(280)[:200])
"""Two days, which are quick to analyse."""
AMBIGUOUS = files.as_csv(files.plain(readings(13)[:90]), dates="%d/%m/%Y %H:%M")
"""One day, which may be 4 March or 3 April."""


def reference_table(first_id="H0", group="other"):
    lines = [f"H{n},healthy,{0.2 + n / 100},{0.1 + n * 7 % 20 / 100}" for n in range(1, 20)]
    header = "id,group,p_indicator,i_indicator"
    return "\n".join([header, f"{first_id},healthy,0.3,0.2", *lines, f"X,{group},0,0"]).encode()


def table(content):
    """Read a downloaded CSV file."""
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def span(peak):
    return {"start": peak.start.isoformat(), "end": peak.end.isoformat()}


def unchosen(patient):
    return [
        peak
        for peak in patient.period.candidates
        if not any(peak.overlaps(chosen) for chosen in patient.peaks)
    ]


@contextmanager
def refused(tab, words):
    """Expect a refusal in these words, which leaves the tab's stored bytes as they were."""

    def stored():
        return [tab.state._fetch(part) for part in ("workspace", "cohort")]

    before = stored()
    with pytest.raises(VisitError, match=words):
        yield
    assert stored() == before


@contextmanager
def visiting(server, secret=None):
    """Open a tab on a real server."""
    with closing(Connections(server.url)) as connections:
        yield Visitor(connections, secret)


def decrypted(tab):
    """Return every part of what the server keeps for a tab."""
    shelves = (tab.state.load_part(shelf) or {} for shelf in SHELVES)
    unpacked = [zlib.decompress(packed) for shelf in shelves for packed in shelf.values()]
    parts = [tab.state.load_part(part) for part in ("workspace", "cohort", "labels")]
    return pickle.dumps((parts, unpacked))
