"""Keep one person's files from holding up anyone else.

Reading holds the interpreter lock and leaves its memory with the process. So uploads take turns,
and a large file is read by a process of its own, which is this module run as a program.
"""

import io
import os
import pickle
import subprocess
import sys
import threading
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from glucopi import readers
from glucopi.common.errors import GlucopiError, ReadError
from glucopi.common.parallel import worker_count
from glucopi.readers import People
from glucopi.trace import Recording

_Read = TypeVar("_Read")

_LARGE_BYTES = 4 * 2**20
"""Reading this much takes about as long as starting a process."""
_PACKING = 10
"""About how far a workbook or a .gz file unpacks."""
_MOST_PROCESSES = 4
"""Each may need a gigabyte."""
_NICENESS = 15
_TURNS = 4
"""With fewer, a crowd's last uploads wait behind the first users' clicks."""

_usual, _cohorts = threading.Semaphore(_TURNS), threading.Semaphore(1)
_large = threading.Semaphore(min(worker_count(), _MOST_PROCESSES))
_running: set["subprocess.Popen[bytes]"] = set()


@contextmanager
def turn(content: bytes = b"", *, one_of_many: bool = False) -> Iterator[None]:
    """Wait for a turn to take or make a file.

    Only one cohort's request at a time may join the queue, so cohorts cannot crowd out the others.
    """
    gate = _cohorts if one_of_many else nullcontext()
    queue = _large if _is_large(content) else _usual
    with gate, queue:
        yield


def read(content: bytes, **options: str) -> Recording:
    """Do as ``glucopi.read`` does; for a large file in another process, if one can be started."""
    return _where_it_suits(readers.read, content, options)


def read_everyone(content: bytes, **options: Any) -> Recording | People:
    """Likewise for a file that may hold several people."""
    return _where_it_suits(readers.read_everyone, content, options)


def stop() -> None:
    """End the processes that are reading."""
    for process in _running.copy():
        process.kill()


def _where_it_suits(reader: Callable[..., _Read], content: bytes, options: dict[str, Any]) -> _Read:
    outcome = _read_apart((reader, content, options)) if _is_large(content) else None
    if isinstance(outcome, GlucopiError):
        raise outcome
    return reader(content, **options) if outcome is None else cast(_Read, outcome)


def _is_large(content: bytes) -> bool:
    if len(content) * (_PACKING if content.startswith(b"\x1f\x8b") else 1) > _LARGE_BYTES:
        return True
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:  # else it is no zip
        sizes = (
            member.file_size * (_PACKING if ".xls" in member.filename.lower() else 1)
            for member in archive.infolist()
        )
        return sum(sizes) > _LARGE_BYTES
    return False


def _read_apart(task: object) -> object:
    """Use pipes, which unlike ``multiprocessing`` need no /dev/shm. None if nothing started."""
    # Under uWSGI or Apache, the executable is that server.
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return None
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # a library's warning may quote a cell
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
        )
    except OSError:
        return None
    _running.add(process)
    try:
        if sys.platform != "win32":
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
        answer, _ = process.communicate(pickle.dumps(task))
    finally:
        _running.discard(process)
    if process.returncode < 0:
        # The server must not try it itself, and be the next to go.
        return ReadError(
            "Reading the file was stopped, perhaps for lack of memory on the server. "
            "Try again, or export a shorter period."
        )
    return None if process.returncode else pickle.loads(answer)


def _answer() -> None:
    reader, content, options = pickle.load(sys.stdin.buffer)
    try:
        outcome: object = reader(content, **options)
    except GlucopiError as error:
        outcome = error
    sys.stdout.buffer.write(pickle.dumps(outcome))


if __name__ == "__main__":
    _answer()
