"""Run one function over many inputs on every core."""

import atexit
import gc
import math
import multiprocessing
import os
import re
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from tqdm import tqdm

from glucopi.common.errors import GlucopiError

_Input = TypeVar("_Input")
_Output = TypeVar("_Output")

_FEWEST_FOR_WORKERS = 4
"""Starting the worker processes takes longer than analysing fewer files than this."""
_MOST_WORKERS = 61
"""Windows allows no more."""
_FEWEST_PARCELS, _MOST_A_PARCEL = 200, 8
"""Inputs go to the workers in parcels, which costs less. Many small ones share the work evenly."""
_SECONDS_BETWEEN_LOG_LINES = 5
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
    pool = _pool(min(worker_count(), len(inputs), _MOST_WORKERS))
    try:
        at_a_time = min(math.ceil(len(inputs) / _FEWEST_PARCELS), _MOST_A_PARCEL)
        yield from progress(pool.map(function, inputs, chunksize=at_a_time), len(inputs))
    except BrokenProcessPool:
        raise GlucopiError(
            "A worker process was stopped, perhaps for lack of memory. "
            f"Give the remaining files again, {_FEWEST_FOR_WORKERS - 1} or fewer at a time."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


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


def _pool(size: int) -> Executor:
    """Start processes. Their queues need /dev/shm, so threads stand in where it is read-only."""
    if size > 1:
        with suppress(OSError, NotImplementedError):
            return ProcessPoolExecutor(size, multiprocessing.get_context("spawn"), _start_worker)
    return ThreadPoolExecutor(size)


def _start_worker() -> None:
    # Ctrl-C reaches every worker too, and each would print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    skip_last_collection()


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
