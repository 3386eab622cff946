"""Encodings, quoting and spreadsheets."""

import re
import zipfile
from datetime import timedelta
from io import BytesIO

import pytest

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers import read
from tests.readers.files import (
    as_csv,
    as_text,
    as_xlsx,
    as_zip,
    libre_readings,
    libreview,
    pairs_of,
    plain,
    series,
)

READINGS = series([5.5, 6.1, 7.4, 6.8])
ROWS = libreview(libre_readings(READINGS), "mmol/L")


def with_sheet_edited(content, edit):
    edited = BytesIO()
    with (
        zipfile.ZipFile(BytesIO(content)) as old,
        zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if "sheet1" in name else old.read(name))
    return edited.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"]
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\r\r\n"])
def test_any_encoding_and_line_end_gives_the_same_readings(encoding, line_end):
    rows = libreview(libre_readings(READINGS), "ммоль/л", "ru")
    recording = read(as_text(rows, lineterminator=line_end).encode(encoding))
    assert (pairs_of(recording), recording.notices) == (READINGS, ())


@pytest.mark.parametrize(
    ("encoding", "written"),
    [
        ("cp1252", "14 août 2024 21:05"),
        ("cp932", "2024/8/14 午後9:05"),
        ("gbk", "2024/8/14 下午9:05"),
        ("cp950", "2024/8/14 下午9:05"),
        ("cp949", "2024-08-14 오후 9:05"),
    ],
)
def test_words_in_times_survive_a_windows_code_page(encoding, written):
    recording = read(as_text(plain([(written, 99)])).encode(encoding))
    assert str(recording.times[0]) == "2024-08-14T21:05:00"


@pytest.mark.parametrize("closing_note", ["", '6 inch"'])
def test_a_stray_quote_in_a_note_does_not_swallow_later_rows(closing_note):
    lines = [f"{time},{value}," for time, value in READINGS]
    lines[0] += '"pizza'
    lines[-1] += closing_note
    assert pairs_of(read("\n".join(["time,glucose,note", *lines]).encode())) == READINGS


@pytest.mark.parametrize("write", [as_csv, as_xlsx])
def test_whole_lines_in_the_first_column_are_split_again(write):
    assert pairs_of(read(write([[line] for line in as_text(ROWS).splitlines()]))) == READINGS


def test_a_semicolon_file_that_a_spreadsheet_cut_at_its_decimal_commas_is_mended():
    lines = as_text(ROWS, separator=";", decimal=",").splitlines()
    assert pairs_of(read(as_xlsx([line.split(",") for line in lines]))) == READINGS


@pytest.mark.parametrize("cuts", ["[ ,]", " "])
@pytest.mark.parametrize("write", [as_csv, as_xlsx])
def test_an_export_split_on_spaces_is_refused_as_shifted(cuts, write):
    lines = as_text(ROWS, dates="%m-%d-%Y %I:%M %p").splitlines()
    with pytest.raises(ReadError, match="columns have shifted"):
        read(write([re.split(cuts, line) for line in lines]))


def test_rows_split_on_spaces_below_a_whole_header_are_refused_too():
    lines = as_text(ROWS).splitlines()
    rows = [[lines[2]], *(re.split("[ ,]+", line) for line in lines[3:])]
    with pytest.raises(ReadError, match="columns have shifted"):
        read(as_xlsx(rows))


def test_date_cells_are_rounded_to_the_second():
    early = [(time - timedelta(milliseconds=3), value) for time, value in READINGS]
    assert pairs_of(read(as_xlsx(plain(early)[1:]))) == READINGS


def test_date_cells_and_time_cells_are_joined():
    rows = [[time.date(), time.time(), value] for time, value in READINGS]
    assert pairs_of(read(as_xlsx([["Day", "Time", "CGM"], *rows]))) == READINGS


def test_the_only_sheet_with_readings_is_found():
    assert pairs_of(read(as_xlsx([["About", "this file"]], [], ROWS))) == READINGS


def test_several_sheets_with_readings_are_a_question():
    content = as_xlsx(ROWS, [], plain(series([90, 95])))
    with pytest.raises(AmbiguousFileError) as caught:
        read(content)
    assert list(caught.value.choices) == ["1", "3"]
    assert re.fullmatch("sheet 1: 4 readings .* 5.5, 6.1, 7.4 mmol/L", caught.value.choices["1"])
    assert read(content, sheet="3").values.tolist() == [90, 95]


def test_a_wrongly_declared_sheet_size_loses_no_rows():
    def shrink(sheet):
        assert b'ref="A1:S7"' in sheet
        return sheet.replace(b'ref="A1:S7"', b'ref="A1:B4"')

    assert pairs_of(read(with_sheet_edited(as_xlsx(ROWS), shrink))) == READINGS


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (lambda: b" " * 20_000_000, "unpacks to far more"),
        (lambda: b"".join(b'<c r="%d"/>' % i for i in range(300_000)), "unpacks to far more"),
        (lambda: b'<row r="999999999"><c r="A999999999"><v>1</v></c></row>', "far more rows"),
        (lambda: b"<row><unclosed>", "damaged"),
    ],
)
def test_an_absurd_or_damaged_workbook_is_refused(rows, cause):
    def extend(sheet):
        return sheet.replace(b"</sheetData>", rows() + b"</sheetData>")

    with pytest.raises(ReadError, match=cause):
        read(with_sheet_edited(as_xlsx(ROWS), extend))


def test_a_workbook_that_is_filtered_on_a_word_is_read_whole():
    word = '<customFilters><customFilter operator="notEqual" val="Low"/></customFilters>'
    end = f'</sheetData><autoFilter ref="A1:B5"><filterColumn colId="1">{word}</filterColumn>'
    with zipfile.ZipFile(BytesIO(as_xlsx(plain(READINGS, "mmol/L")))) as book:
        files = {name: book.read(name).decode() for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    files[sheet] = files[sheet].replace("</sheetData>", f"{end}</autoFilter>")
    assert pairs_of(read(as_zip(files))) == READINGS
