import _multiprocessing
import errno
import io
import multiprocessing.context
import multiprocessing.synchronize  # It reads SemLock as it loads.
import os
import subprocess
import sys
import warnings
from contextlib import suppress

import psutil
import pytest

from glucopi.common import parallel
from glucopi.common.errors import GlucopiError, ReadError
from glucopi.common.parallel import explain, map_with_progress, worker_count
from tests.shared_data import ROOT


@pytest.fixture(autouse=True)
def _two_workers(monkeypatch):
    monkeypatch.setenv("GLUCOPI_WORKERS", "2")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_few_inputs_need_no_workers_and_show_no_progress(capsys):
    assert list(map_with_progress(lambda n: (n, os.getpid()), [1, 2])) == [
        (1, os.getpid()),
        (2, os.getpid()),
    ]
    assert capsys.readouterr().err == ""


def test_many_inputs_keep_their_order_and_a_log_gets_whole_lines(capsys):
    assert list(map_with_progress(abs, range(-30, 0))) == list(range(30, 0, -1))
    log = capsys.readouterr().err
    assert log.endswith("30/30 files done\n")
    assert "\r" not in log


def test_a_terminal_gets_a_bar(monkeypatch):
    monkeypatch.setenv("GLUCOPI_WORKERS", "1")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    assert list(map_with_progress(abs, [-1, -2, -3, -4])) == [1, 2, 3, 4]
    assert "\r" in terminal.getvalue()
    assert "0/4" in terminal.getvalue()


def test_a_worker_that_dies_gives_a_reason():
    with pytest.raises(GlucopiError, match="worker process was stopped"):
        list(map_with_progress(os._exit, [1] * 4))


def start_script(folder, text):
    (folder / "script.py").write_text(text)
    return subprocess.Popen(
        [sys.executable, folder / "script.py"],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


BUSY_FOR_EVER = """
import os, threading
from glucopi.common.parallel import map_with_progress

def work(_):
    os.write(1, b"%d\\n" % os.getpid())
    threading.Event().wait()

if __name__ == "__main__":
    list(map_with_progress(work, range(4)))
"""


@pytest.mark.slow
@pytest.mark.parametrize("stop", ["terminate", "kill"])
def test_workers_end_with_a_command_that_is_stopped(tmp_path, stop):
    with start_script(tmp_path, BUSY_FOR_EVER) as command:
        workers = [psutil.Process(int(command.stdout.readline())) for _ in range(2)]
        try:
            getattr(command, stop)()
            # The workers share the command's pipes, which close only once all of them have ended.
            command.communicate(timeout=60)
        finally:
            for worker in workers:
                with suppress(psutil.NoSuchProcess):
                    worker.kill()


@pytest.mark.slow
def test_a_script_without_a_guard_is_told_so(tmp_path):
    text = "from glucopi.common.parallel import *\nlist(map_with_progress(abs, range(4)))"
    with start_script(tmp_path, text) as command:
        _, errors = command.communicate()
    assert "GlucopiError: The worker processes could not start" in errors
    assert "memory" not in errors


def test_a_system_that_allows_no_more_processes_is_not_said_to_lack_memory(monkeypatch):
    def refuse(_):
        raise BlockingIOError(errno.EAGAIN, "Resource temporarily unavailable")

    monkeypatch.setattr(multiprocessing.context.SpawnProcess, "start", refuse)
    with pytest.raises(GlucopiError, match="could not start"):
        list(map_with_progress(abs, range(4)))


def test_threads_stand_in_within_a_worker_of_another_pool(monkeypatch):
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    assert list(map_with_progress(lambda n: -n, range(4))) == [0, -1, -2, -3]


def test_a_warning_that_every_worker_gives_is_given_once():
    with pytest.warns(UserWarning, match="slower") as caught:
        list(map_with_progress(warnings.warn, ["slower"] * 6))
    assert len(caught) == 1


def test_only_our_own_messages_are_passed_on():
    assert explain(ReadError("The file is empty.")) == "The file is empty."
    assert "(KeyError)" in explain(KeyError("Jane Doe"))
    assert "Jane" not in explain(KeyError("Jane Doe"))


def test_threads_stand_in_where_shared_memory_is_read_only(monkeypatch):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(_multiprocessing, "SemLock", refuse)
    assert list(map_with_progress(lambda n: -n, range(6))) == [0, -1, -2, -3, -4, -5]


VERSION_1 = "5:cpuset:/other\n4:cpu,cpuacct:/docker/1f\n0::/"


@pytest.mark.parametrize(
    ("own", "files", "count"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "20000 100000"}, 1),
        ("0::/", {"cpu.max": "max 100000"}, 32),
        ("0::/", {"cpu.max": "6400000 100000"}, 32),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/a", {"b/cpu.max": "100000 100000"}, 32),
        (VERSION_1, {"cpu/cpu.cfs_quota_us": "400000", "cpu/cpu.cfs_period_us": "100000"}, 4),
        (VERSION_1, {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 32),
        (None, {}, 32),
    ],
)
def test_a_containers_quota_limits_the_workers(monkeypatch, tmp_path, own, files, count):
    for name, text in (files | ({"own": own} if own else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(parallel, "_GROUPS", tmp_path)
    monkeypatch.setattr(parallel, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(32), raising=False)
    assert worker_count() == 2
    monkeypatch.delenv("GLUCOPI_WORKERS")
    assert worker_count() == count


@pytest.mark.parametrize("value", ["0", "-1", "1.5", "all"])
def test_a_wrong_number_of_workers_is_refused_by_name(monkeypatch, value):
    monkeypatch.setenv("GLUCOPI_WORKERS", value)
    with pytest.raises(GlucopiError, match="GLUCOPI_WORKERS"):
        worker_count()
