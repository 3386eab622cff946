"""Run one function over many inputs on every core."""

import atexit
import gc
import math
import multiprocessing
import os
import re
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from tqdm import tqdm

from glucopi.common.errors import GlucopiError

if TYPE_CHECKING:  # a system without semaphores cannot import it
    from multiprocessing.synchronize import Event

_Input = TypeVar("_Input")
_Output = TypeVar("_Output")
_Warned: TypeAlias = tuple[str, type[Warning]]

_FEWEST_FOR_WORKERS = 4
"""Starting the worker processes takes longer than analysing fewer files than this."""
_MOST_WORKERS = 61
"""Windows allows no more."""
_FEWEST_PARCELS, _MOST_A_PARCEL = 200, 8
"""Inputs go to the workers in parcels, which costs less. Many small ones share the work evenly."""
_SECONDS_BETWEEN_LOG_LINES = 5
_CANNOT_START = (
    "The worker processes could not start. A script must be a file, and keep its work under "
    '`if __name__ == "__main__":`. To do without them, set GLUCOPI_WORKERS=1.'
)
_STOPPED = (
    "A worker process was stopped, perhaps for lack of memory. "
    f"Give the remaining files again, {_FEWEST_FOR_WORKERS - 1} or fewer at a time."
)
_GROUPS, _OWN_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_QUOTA_FILES = {".": ["cpu.max"], "cpu": ["cpu.cfs_quota_us", "cpu.cfs_period_us"]}
"""Where versions 2 and 1 of control groups keep the processor time allowed, and its period."""


def worker_count() -> int:
    """Return GLUCOPI_WORKERS, or else the number of cores that this process may keep busy."""
    if setting := os.environ.get("GLUCOPI_WORKERS", "").strip():
        if not setting.isdecimal() or int(setting) < 1:
            raise GlucopiError("GLUCOPI_WORKERS must be a whole number, 1 or more.")
        return int(setting)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_cpu_quotas()])


def map_with_progress(
    function: Callable[[_Input], _Output], inputs: Sequence[_Input]
) -> Iterator[_Output]:
    """Yield the results in order, with progress on standard error."""
    if len(inputs) < _FEWEST_FOR_WORKERS:
        yield from map(function, inputs)
        return
    progress = _draw_bar if sys.stderr.isatty() else _log_lines
    size = min(worker_count(), len(inputs), _MOST_WORKERS)
    with closing(_map_in_workers(function, inputs, size)) as results:
        yield from progress(results, len(inputs))


def skip_last_collection() -> None:
    """Spare this process the half second that Python spends on the libraries' objects at exit."""
    atexit.register(gc.freeze)


def explain(error: Exception) -> str:
    """Say why one input of many failed."""
    if isinstance(error, GlucopiError):
        return str(error)
    # Another library's message may quote the file, and so a name: only its kind is passed on.
    return (
        f"glucopi failed on this file ({type(error).__name__}). "
        "Export it again, and report the fault if it persists."
    )


def _map_in_workers(
    function: Callable[[_Input], _Output], inputs: Sequence[_Input], size: int
) -> Generator[_Output, None, None]:
    """Use processes, or threads where this process can have none."""
    processes = _processes(size)
    if processes is None:
        with ThreadPoolExecutor(size) as threads:
            yield from threads.map(function, inputs)
        return
    pool, has_started = processes
    at_a_time = min(math.ceil(len(inputs) / _FEWEST_PARCELS), _MOST_A_PARCEL)
    try:
        try:
            outcomes = pool.map(partial(_with_warnings, function), inputs, chunksize=at_a_time)
        except OSError:  # the system allows no more processes
            raise GlucopiError(_CANNOT_START) from None
        yield from _warning_once(outcomes)
    except BrokenProcessPool:
        raise GlucopiError(_STOPPED if has_started.is_set() else _CANNOT_START) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _processes(size: int) -> "tuple[ProcessPoolExecutor, Event] | None":
    """Return a pool, and the sign that one of its workers has started.

    There is none for a worker of somebody else's pool, or where /dev/shm is read-only.
    """
    if size == 1 or multiprocessing.current_process().daemon:
        return None
    context = multiprocessing.get_context("spawn")
    try:
        has_started = context.Event()
        return ProcessPoolExecutor(size, context, _start_worker, (has_started,)), has_started
    except (ImportError, NotImplementedError, OSError):
        return None


def _start_worker(has_started: "Event") -> None:
    # Ctrl-C reaches every worker too, and each would print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    skip_last_collection()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    has_started.set()


def _end_with_parent() -> None:
    """Wait for the parent to end. One that is killed cannot tell its workers to stop."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _with_warnings(
    function: Callable[[_Input], _Output], given: _Input
) -> tuple[_Output, list[_Warned]]:
    """Return a worker's warnings with its result, or every worker would print the same ones."""
    with warnings.catch_warnings(record=True) as caught:
        result = function(given)
    return result, [(str(warning.message), warning.category) for warning in caught]


def _warning_once(outcomes: Iterable[tuple[_Output, list[_Warned]]]) -> Iterator[_Output]:
    """Yield the results, and repeat each of the workers' warnings the first time that it comes."""
    seen = set()
    for result, caught in outcomes:
        for message, category in caught:
            if message not in seen:
                seen.add(message)
                warnings.warn(message, category, stacklevel=1)
        yield result


def _cpu_quotas() -> Iterator[int]:
    """Yield the limit in cores of each Linux control group that holds this process."""
    try:
        groups = re.findall(r"^\d+:(?:|.*\bcpu\b.*?):/(.*)", _OWN_GROUPS.read_text(), re.MULTILINE)
    except OSError:
        return
    # A container sees its own group as the root, whatever path it is told.
    for group in {path for own in map(Path, groups) for path in (own, *own.parents)}:
        for mount, names in _QUOTA_FILES.items():
            with suppress(OSError, ValueError):  # no such group, or the quota is "max"
                texts = [(_GROUPS / mount / group / name).read_text() for name in names]
                quota, period = map(int, " ".join(texts).split())
                if quota > 0:
                    yield math.ceil(quota / period)


def _draw_bar(results: Iterable[_Output], total: int) -> Iterator[_Output]:
    yield from tqdm(results, total=total, unit="file", leave=False)


def _log_lines(results: Iterable[_Output], total: int) -> Iterator[_Output]:
    """Report in whole lines, because a bar that redraws itself garbles a log file."""
    reported = time.monotonic()
    for done, result in enumerate(results, start=1):
        yield result
        if done == total or time.monotonic() - reported >= _SECONDS_BETWEEN_LOG_LINES:
            print(f"{done}/{total} files done", file=sys.stderr)
            reported = time.monotonic()
