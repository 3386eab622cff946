import gzip
import io
import random
import zipfile

import numpy as np
import pandas as pd
import pytest

from glucopi import AmbiguousFileError, ReadError, read
from glucopi.readers import read_everyone, read_part, reading, zip_names
from glucopi.readers.containers import source
from glucopi.readers.people import pieces
from tests.readers.files import as_csv, as_xlsx

TIMES = pd.date_range("2025-03-03 00:07", periods=96, freq="15min")


def trace(number):
    return [100 + 10 * number + (at * number) % 7 for at in range(len(TIMES))]


def rows(ids=("3", "1", "2"), heading="id", **more):
    body = [
        [name, str(time), value, *(cells[number] for cells in more.values())]
        for number, name in enumerate(ids)
        for time, value in zip(TIMES, trace(number + 1), strict=True)
    ]
    return [[heading, "time", "gl", *more], *body]


def everyone(content, **options):
    parts = [
        part for part in read_everyone(content, source.STUDY_BYTES).parts if not part.why_left_out
    ]
    return {part.cells["subject"]: read_part(part, **options).values.tolist() for part in parts}


EXPECTED = {"3": trace(1), "1": trace(2), "2": trace(3)}


@pytest.mark.parametrize("write", [as_csv, as_xlsx, lambda own: gzip.compress(as_csv(own))])
def test_each_person_gets_their_own_readings_in_any_order_of_rows(write):
    header, *body = rows()
    random.Random(0).shuffle(body)
    assert everyone(write([header, *body])) == EXPECTED


def test_a_large_table_is_read_in_pieces_to_the_same_end(monkeypatch):
    monkeypatch.setattr(reading, "MAX_BYTES", 1000)
    monkeypatch.setattr(pieces, "_PIECE_BYTES", 3000)
    assert everyone(as_csv(rows())) == EXPECTED
    with pytest.raises(ReadError, match="column named id or subject"):
        everyone(as_csv(rows(heading="x")))


def test_past_the_limit_a_file_is_refused_unread_with_the_way_out(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(source.STUDY_BYTES + 1)
    with pytest.raises(ReadError, match=r"500 MB.*a file for each person"):
        read(tmp_path / "huge.csv", subject="1")


def test_a_subject_is_an_id_and_a_person_a_position():
    content = as_csv(rows())
    assert read(content, subject=2).values.tolist() == trace(3)
    assert read(content, person=2).values.tolist() == trace(2)
    with pytest.raises(ReadError, match="one of 3, 1 and 2"):
        read(content, subject="9")
    with pytest.raises(AmbiguousFileError, match="person 2, id 1"):
        read(content)


def test_an_id_that_stands_only_on_a_persons_first_row_is_carried_down():
    table = [
        [cell if n % 96 == 1 or not n or at else "" for at, cell in enumerate(row)]
        for n, row in enumerate(rows())
    ]
    assert everyone(as_csv(table)) == EXPECTED


@pytest.mark.parametrize(
    ("heading", "ids"),
    [
        ("name", ["Q1", "Q2"]),
        ("id", ["Quintessa", "P2"]),
        ("patient", ["Quin Doe 1", "Jo Roe 2", "Al Poe 3"]),
        ("subject", ["q1@example.org", "P2"]),
    ],
)
def test_people_who_may_be_named_are_numbered(heading, ids):
    content = as_csv(rows(ids, heading))
    assert [*everyone(content)] == [f"person {n}" for n in range(1, len(ids) + 1)]
    with pytest.raises(AmbiguousFileError) as question:
        read(content)
    assert ids[0] not in str(question.value)


def test_of_an_id_and_a_name_the_id_is_used_and_no_text_is_passed_on():
    more = {"name": ["Quin", "Jo", "Al"], "note": ["x", "y", "z"], "HbA1c": [5.4, "", 7]}
    parts = read_everyone(as_csv(rows(["Subject 1", "Subject 2", "Subject 3"], **more))).parts
    assert dict(parts[0].cells) == {"subject": "Subject 1", "hba1c": "5.4"}


def test_a_visit_parts_a_persons_rows_and_a_group_on_one_visit_holds_for_both():
    parts = read_everyone(
        as_csv(rows(["1", "1", "2"], group=["a", "", "b"], visit=[1, 2, 1]))
    ).parts
    assert [tuple(part.cells.values()) for part in parts] == [
        ("1", "a", "1"),
        ("1", "a", "2"),
        ("2", "b", "1"),
    ]


def test_one_persons_dates_settle_the_order_of_anothers():
    table = [
        [name, f"{day}/03/2025 {time:%H:%M}", value]
        for name, day in (("1", "04"), ("2", "25"))
        for time, value in zip(TIMES, trace(1), strict=True)
    ]
    first, _ = read_everyone(as_csv([["id", "time", "gl"], *table])).parts
    assert str(read_part(first).times[0]) == "2025-03-04T00:07:00"


def test_rows_with_no_id_go_to_nobody_however_the_table_is_read():
    table = rows()
    for row in table[97:107]:
        row[0] = ""
    content = as_csv(table)
    assert everyone(content) == EXPECTED | {"1": trace(2)[10:]}
    assert read(content, person=1).values.tolist() == trace(1)
    assert "No id in 10 rows." in read(content, subject="3").notices[-1]


@pytest.mark.parametrize("only_first_rows", [False, True])
def test_a_blank_visit_continues_the_one_above_only_if_just_first_rows_have_one(only_first_rows):
    header, *body = rows(["1", "1", "1", "2"], visit=["pre", "", "post", "pre"])
    if only_first_rows:
        body = [[*row[:3], "" if n % 96 else row[3]] for n, row in enumerate(body)]
    parts = read_everyone(as_csv([header, *body])).parts
    reasons = [part.why_left_out for part in parts if part.why_left_out]
    assert reasons == ([] if only_first_rows else ["No visit in 96 rows."])


def test_case_is_folded_before_the_rows_are_split():
    header, *body = rows(["p1", "p2"], visit=["post", "post"])
    for row in body[::2]:
        row[0], row[3] = row[0].upper(), "Post"
    assert everyone(as_csv([header, *body])) == {"P1": trace(1), "P2": trace(2)}
    assert read(as_csv([header, *body]), person=2).values.tolist() == trace(2)


@pytest.mark.parametrize(
    ("label", "headings"),
    [
        ("group", ["arm", "Treatment", "TRT01P", "study_arm"]),
        ("visit", ["timepoint", "AVISIT", "period", "Visit Name"]),
        ("site", ["Site", "centre", "SITEID"]),
    ],
)
def test_the_usual_headings_are_understood(label, headings):
    for heading in headings:
        parts = read_everyone(as_csv(rows(["1", "1"], **{heading: ["a", "b"]}))).parts
        assert [part.cells[label] for part in parts] == ["a", "b"], heading


def test_two_sites_may_use_the_same_id():
    content = as_csv(rows(["1", "1"], site=["north", "south"]))
    assert read(content, person=2).values.tolist() == trace(2)
    with pytest.raises(ReadError, match="Several sites"):
        read(content, subject="1")


def test_a_column_that_divides_the_people_or_their_rows_is_named_and_a_constant_one_is_not():
    more = {"wave": ["x", "y", "x", "y"], "diet": ["a", "a", "b", "b"], "device": ["G6"] * 4}
    people = read_everyone(as_csv(rows(["1", "1", "2", "2"], **more)))
    assert people.unused_columns == ("wave", "diet")


def test_a_gz_file_is_read_within_limits():
    content = as_csv(rows(["1"]))
    assert read(gzip.compress(content)).values.tolist() == trace(1)
    for packed, cause in (
        (gzip.compress(content)[:-30], "damaged"),
        (gzip.compress(bytes(10**7)), "far more"),
    ):
        with pytest.raises(ReadError, match=cause):
            read(packed)


def test_a_zips_utf8_names_are_read_without_their_flag():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("Zo??.csv", b"")
    assert zip_names(content.getvalue().replace(b"??", "ë".encode())) == ["Zoë.csv"]


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo", "UTC"])
def test_a_frame_or_a_series_is_read_by_its_wall_clock(zone):
    series = pd.Series(np.array(trace(1), dtype="float32"), TIMES.tz_localize(zone))
    frame = pd.DataFrame({"time": series.index, "gl": series.to_numpy()}).set_axis(range(7, 103))
    for table in (series, frame, frame.set_index("time"), frame.set_index("time", drop=False)):
        recording = read(table)
        assert (recording.unit, recording.values.tolist()) == ("mg/dL", trace(1))
        assert np.array_equal(recording.times, TIMES)


def test_a_frame_gets_the_checks_of_a_file():
    header, *body = rows()
    frame = pd.DataFrame(body, columns=header).astype({"id": float})
    with pytest.raises(AmbiguousFileError, match="3 people"):
        read(frame)
    assert read(frame, subject="2").values.tolist() == trace(3)
    for table in (pd.Series(trace(1)), pd.DataFrame()):
        with pytest.raises(ReadError):
            read(table)
