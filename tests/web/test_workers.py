"""Large files are read by a process of their own, and nobody waits for another's files."""

import io
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import glucopi
from glucopi.readers import reading
from glucopi.web import workers
from tests.web.samples import AMBIGUOUS, SHORT_EXPORT

pytestmark = pytest.mark.slow

LARGE = bytes(5 * 2**20)


def zipped(name, content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


@pytest.fixture
def _all_large(monkeypatch):
    monkeypatch.setattr(workers, "_LARGE_BYTES", 0)


@pytest.fixture
def python_that(_all_large, tmp_path, monkeypatch):
    """Put a shell script in the place of this Python's executable."""

    def replace(does, name="python"):
        (tmp_path / name).write_text(f"#!/bin/sh\n{does}\n")
        (tmp_path / name).chmod(0o755)
        monkeypatch.setattr(sys, "executable", str(tmp_path / name))

    return replace


def test_a_file_is_large_by_what_it_unpacks_to():
    small = [SHORT_EXPORT, b"", zipped("a.csv", LARGE[: 2**20]), zipped("a.csv", LARGE)[:-9]]
    large = [LARGE, zipped("a.csv", LARGE), zipped("a.XLSX", LARGE[: 2**20])]
    assert not any(map(workers._is_large, small))
    assert all(map(workers._is_large, large))


@pytest.mark.usefixtures("_all_large")
def test_another_process_asks_the_question_and_reads_the_same(monkeypatch, tmp_path):
    expected = glucopi.read(AMBIGUOUS, date_order="dmy")
    monkeypatch.delattr(reading, "read_tables")
    (tmp_path / "pickle.py").write_text("raise SystemExit('the working folder is not code')")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(glucopi.AmbiguousFileError) as question:
        workers.read(AMBIGUOUS)
    recording = workers.read(AMBIGUOUS, **{question.value.option: "dmy"})
    assert np.array_equal(recording.times, expected.times)
    assert np.array_equal(recording.values, expected.values)


def test_a_reader_that_the_system_kills_gives_a_reason(python_that):
    python_that("kill -9 $$")
    with pytest.raises(glucopi.ReadError, match="lack of memory"):
        workers.read(SHORT_EXPORT)


@pytest.mark.parametrize(("does", "name"), [("exit 1", "python"), ("kill -9 $$", "uwsgi")])
def test_where_no_python_can_be_started_the_thread_reads(python_that, does, name):
    python_that(does, name)
    assert len(workers.read(SHORT_EXPORT)) == 200


@pytest.mark.usefixtures("_all_large")
@pytest.mark.parametrize("executable", [None, "", "/gone/python"])
def test_without_an_executable_the_thread_reads(monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    assert len(workers.read(SHORT_EXPORT)) == 200


def test_an_upload_goes_ahead_while_a_large_file_and_a_cohort_are_being_read(tab):
    with (
        ThreadPoolExecutor() as threads,
        workers.turn(LARGE),
        workers.turn(SHORT_EXPORT, one_of_many=True),
    ):
        second_cohort = threads.submit(tab.upload, b"", "cohort", name="a.csv")
        assert threads.submit(tab.upload, SHORT_EXPORT).result(60)["status"]["holdsData"]
        assert not second_cohort.done()
    assert second_cohort.result()
