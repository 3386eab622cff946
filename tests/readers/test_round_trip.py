"""The same recording comes back however it is saved, and damage gives only clear errors."""

import csv
import io
import random
import zipfile
from datetime import datetime, time, timedelta
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glucopi.common.errors import ReadError
from glucopi.readers import read
from glucopi.readers.containers import tables_of
from glucopi.readers.content import read_tables
from glucopi.readers.options import Options
from tests.readers.files import (
    LIBRE_HEADINGS,
    as_csv,
    as_text,
    as_xlsx,
    clarity,
    clarity_row,
    desktop,
    libre_readings,
    libreview,
    lingo,
    pairs_of,
    plain,
    series,
    wave,
)
from tests.readers.vendors import EXPORTS, WITHOUT_LOGS

CODE_PAGES = {"pl": "cp1250", "ru": "cp1251", "ja": "cp932"}
DATES = ["%Y-%m-%d", "%Y/%m/%d", "%d-%m-%Y", "%m-%d-%Y", "%d.%m.%y", "%m/%d/%y", "%d %b %Y"]
CLOCKS = ["%H:%M", "%H:%M:%S", "%I:%M %p"]
LAYOUTS = {
    "libreview": lambda pairs, unit, language: libreview(libre_readings(pairs), unit, language),
    "libre-desktop": lambda pairs, unit, _: desktop(libre_readings(pairs), unit),
    "clarity": lambda pairs, unit, language: clarity(
        [clarity_row(*pair) for pair in pairs], unit, "de" if language == "de" else "en"
    ),
    "lingo": lambda pairs, unit, _: lingo(pairs, unit),
    "table": lambda pairs, unit, _: plain(pairs, unit),
}


@st.composite
def recordings(draw):
    """Readings that run through a midnight, which is what settles the order of a date."""
    unit = draw(st.sampled_from(["mg/dL", "mmol/L"]))
    day = draw(st.dates(datetime(2015, 1, 1).date(), datetime(2035, 1, 1).date()))
    cadence = draw(st.sampled_from([5, 15]))
    steps = draw(st.lists(st.integers(cadence - 1, cadence + 1), min_size=8, max_size=30))
    start = datetime.combine(day, time(23, 40))
    levels = st.integers(41, 399) if unit == "mg/dL" else st.integers(23, 190).map(lambda n: n / 10)
    return unit, [(start + timedelta(minutes=at), draw(levels)) for at in accumulate(steps)]


@st.composite
def saved(draw, rows, language):
    dates = f"{draw(st.sampled_from(DATES))} {draw(st.sampled_from(CLOCKS))}"
    kind = draw(st.sampled_from(["text", "text", "text", "date cells", "text cells"]))
    if kind == "date cells":
        return as_xlsx(rows)
    if kind == "text cells":
        return as_xlsx(csv.reader(as_text(rows, dates=dates).splitlines()))
    text = as_text(
        rows,
        dates=dates,
        separator=draw(st.sampled_from(",;\t|")),
        decimal=draw(st.sampled_from(".,")),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
    )
    encodings = ["utf-8", "utf-8-sig", "utf-16", CODE_PAGES.get(language, "cp1252")]
    return text.encode(draw(st.sampled_from(encodings)))


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=25)
@given(recordings(), st.sampled_from(list(LIBRE_HEADINGS)), st.data())
def test_a_recording_survives_any_way_of_saving_it(layout, original, language, data):
    unit, readings = original
    recording = read(data.draw(saved(LAYOUTS[layout](readings, unit, language), language)))
    assert (recording.format, recording.unit, pairs_of(recording)) == (layout, unit, readings)
    assert not len(recording.breaks)


SPLINTERS = b'" , ; \0 \xff - : . 0 99999999999 1e99 Low High PM +99:99 0001 EGV mmol/L id'.split()
SPLINTERS += [b"\n", b"\t", b" ", b"Out of range", "٣²".encode()]


def damaged(content, chance):
    """Cut, repeat, overwrite or insert a few pieces."""
    for _ in range(chance.randint(1, 6)):
        start = chance.randrange(len(content) + 1)
        stop = start + chance.choice([0, 1, 5, 40, 400])
        splinter = chance.choice(SPLINTERS)
        if chance.random() < 0.15:
            content = content.replace(content[start : start + 2] or b"?", splinter)
        else:
            middle = chance.choice([b"", splinter, content[start:stop] * 2, chance.randbytes(2)])
            content = content[:start] + middle + content[stop:]
    return content


def damaged_inside(content, chance):
    """Damage one file of a zip. The checksums would refuse nearly all damage to the zip itself."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
        unlucky = chance.choice(old.namelist())
        for name in old.namelist():
            member = old.read(name)
            new.writestr(name, damaged(member, chance) if name == unlucky else member)
    return packed.getvalue()


def check_if_read(content):
    """Tell whether a file is read and not refused, and if so assert that its recording is sound."""
    # Not through ``read``, whose last resort would turn a crash into a ReadError.
    try:
        recording = read_tables(tables_of(content), Options())
    except ReadError:
        return False
    assert len(recording) == len(recording.values) == len(recording.clipped) > 0
    assert (np.diff(recording.times) > np.timedelta64(0, "s")).all()
    assert ((recording.values > 1) & (recording.values <= 1000)).all()
    assert recording.clipped[recording.out_of_range].all()
    assert np.isin(recording.breaks, recording.times[1:]).all()
    return True


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_damaged_file_is_read_soundly_or_refused(layout):
    chance = random.Random(layout)
    rows = LAYOUTS[layout](series(wave(12), datetime(2024, 3, 4, 23)), "mg/dL", "de")
    originals = [as_csv(rows), as_csv(rows, separator=";", dates="%d/%m/%y %I:%M %p")]
    contents = originals * 40 + [as_xlsx(rows)] * 5
    are_read = [check_if_read(damaged(content, chance)) for content in contents]
    assert 30 < sum(are_read) < len(contents)


@pytest.mark.parametrize("export", EXPORTS | WITHOUT_LOGS)
def test_a_vendors_damaged_file_is_read_soundly_or_refused(export):
    chance = random.Random(export)
    content = (EXPORTS | WITHOUT_LOGS)[export](series(wave(12)))
    copies = [damaged(content, chance) for _ in range(10)]
    if content.startswith(b"PK"):
        copies += [damaged_inside(content, chance) for _ in range(10)]
    are_read = [check_if_read(copy) for copy in copies]
    # Most damage is fatal to JSON and to workbooks, so go on until a recording has been checked.
    while not any(are_read) and len(are_read) < 300:
        are_read.append(check_if_read(damaged(content, chance)))
    assert any(are_read)
