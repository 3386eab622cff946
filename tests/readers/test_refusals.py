"""Sources, limits, files that are not exports, and what messages keep to themselves."""

import bz2
import inspect
import io
import pickle
from pathlib import Path

import pytest

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers import MAX_BYTES, READ_OPTIONS, TOO_LARGE, read, read_bytes
from tests.readers.files import (
    BIRTH_DATE,
    NAME,
    NOTE,
    SERIAL,
    START,
    as_csv,
    as_xlsx,
    as_zip,
    clarity,
    clarity_row,
    desktop,
    libre_readings,
    libre_row,
    libreview,
    pairs_of,
    plain,
    read_rows,
    series,
    wave,
)

READINGS = series(wave(5))
CONTENT = as_csv(plain(READINGS))


def zipped(name):
    return as_zip({name: CONTENT})


def test_a_path_bytes_and_open_files_are_all_read(tmp_path):
    path = tmp_path / "misnamed.pdf"
    path.write_bytes(CONTENT)
    for source in (path, str(path), CONTENT, io.BytesIO(CONTENT), io.StringIO(CONTENT.decode())):
        assert pairs_of(read(source)) == READINGS


def test_every_option_has_its_help():
    assert list(inspect.signature(read).parameters)[1:] == list(READ_OPTIONS)


def test_a_source_that_cannot_be_opened_is_refused_without_its_name(tmp_path):
    closed = io.BytesIO()
    closed.close()
    for source, cause in [
        (tmp_path / f"{NAME}.csv", "no such file"),
        (tmp_path, "folder"),
        (closed, "open for reading"),
        (io.TextIOWrapper(io.BytesIO(b"\xff"), "utf-8"), "wrong encoding"),
        (None, "not a file"),
    ]:
        with pytest.raises(ReadError, match=cause) as caught:
            read(source)
        assert NAME not in str(caught.value)


def test_a_file_without_permission_is_refused(tmp_path, monkeypatch):
    def deny(*_):
        raise PermissionError

    (tmp_path / "locked").write_bytes(CONTENT)
    # File modes would not do: they do not bind an administrator.
    monkeypatch.setattr(Path, "open", deny)
    with pytest.raises(ReadError, match="no permission"):
        read(tmp_path / "locked")


def test_the_size_limit_is_inclusive():
    assert len(read_bytes(bytes(MAX_BYTES))) == MAX_BYTES
    with pytest.raises(ReadError, match=TOO_LARGE):
        read_bytes(bytes(MAX_BYTES + 1))


def test_an_endless_stream_is_given_up_just_past_the_limit():
    class Endless:
        served = 0

        def read(self, size):
            self.served += size
            return bytes(size)

    stream = Endless()
    with pytest.raises(ReadError, match=TOO_LARGE):
        read(stream)
    assert stream.served < 1.1 * MAX_BYTES


REFUSED = {
    "pdf": (b"%PDF-1.7\n", "PDF.*LibreView.*Download glucose data"),
    "png": (b"\x89PNG\r\n\x1a\n", "image"),
    "jpeg": (b"\xff\xd8\xff\xe0", "image"),
    "heic": (b"\0\0\0\x18ftypheic", "image"),
    "empty": (b"", "empty"),
    "blank": (b"\xef\xbb\xbf \r\n", "empty"),
    "xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
    "zip": (as_zip({"a.pdf": b"%PDF-1.7", "b.txt": b""}), "zip file holds no table"),
    "xml": (b"<Report><Day/></Report>", "XML"),
    "bzip2": (bz2.compress(CONTENT), "Unpack"),
    "docx": (zipped("word/document.xml"), "Word"),
    "ods": (zipped("content.xml"), "OpenDocument"),
    "cut zip": (zipped("export.csv")[:50], "damaged"),
    "saved": (b'{"version": 1,\n "format": "glucopi-analysis"}', r"glucopi\.load"),
    "json": (b'[{"sgv": 100}]', "JSON"),
    "html": (b"<!DOCTYPE html><html>", "web page"),
    "binary": (bytes(range(256)), "neither a text file"),
    "prose": (b"Dear doctor\n", "no table of readings"),
    "header": (as_csv(plain([])), "headings but no readings"),
    "notes": (as_csv(libreview([libre_row(START, NOTE, 6, at=13)])), "no sensor readings"),
    "scans": (as_csv(libreview(libre_readings(READINGS, record=1, at=5))), "no sensor readings"),
    "long line": (b"a," * 100_000, "line far too long"),
    "wide": (b"a," * 300 + b"\n" + CONTENT, "far more rows or columns"),
    "tall": (CONTENT + b"\n" * 5_000_000, "far more rows or columns"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_a_file_that_is_no_export_is_refused_with_its_cause(kind):
    content, cause = REFUSED[kind]
    with pytest.raises(ReadError, match=cause):
        read(content)


def assert_nothing_personal(content):
    for secret in (*NAME.split(), BIRTH_DATE, "1961", SERIAL, NOTE):
        assert secret.lower().encode() not in content.lower()


def test_a_recording_holds_nothing_personal():
    libre = [
        *libre_readings([*READINGS, (NAME, 99), (START, NOTE)]),
        libre_row(START, NOTE, 6, at=13),
    ]
    for rows in (libreview(libre), desktop(libre), clarity([clarity_row(*p) for p in READINGS])):
        assert_nothing_personal(pickle.dumps(read_rows(rows)))


@pytest.mark.parametrize(
    "content",
    [
        as_csv([["time", f"{NAME} glucose", f"{SERIAL} glucose"], [START, 90, 140]]),
        as_csv([["name", "time", "glucose"], [NAME, START, 90], [SERIAL, START, 140]]),
        as_xlsx(plain(READINGS), plain(READINGS)),
    ],
    ids=["column", "person", "sheet"],
)
def test_a_question_quotes_nothing_personal(content):
    with pytest.raises(AmbiguousFileError) as caught:
        read(content)
    assert_nothing_personal(str(caught.value).encode())
