"""Worker processes, so that one person's computation never holds up another's clicks.

There are two lanes. Someone is watching the prompt lane; the background lane runs at a lower
priority and takes the long jobs: regions, the Explore page's fits and cohort files.
"""

import importlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import ParamSpec, TypeVar

from glucopi.errors import GlucopiError
from glucopi.parallel import core_count

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_MOST_WORKERS = 4


class Lane:
    """A pool of processes that starts when it is first needed, and again if one of them dies."""

    def __init__(self, niceness: int) -> None:
        self._niceness = niceness
        self._size = min(max(core_count(), 2), _MOST_WORKERS)
        self._pool: ProcessPoolExecutor | None = None
        self._guard = threading.Lock()

    def run(
        self,
        function: Callable[_Arguments, _Result],
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> _Result:
        """Call a function in a worker and wait for it."""
        pool = self._started()
        try:
            return pool.submit(function, *args, **kwargs).result()
        except BrokenProcessPool:
            with self._guard:
                self._pool = None if self._pool is pool else self._pool
            raise GlucopiError(
                "The computation was interrupted, perhaps for lack of memory. Try again."
            ) from None

    def warm_up(self) -> None:
        """Start the workers now, so that the first user does not wait for their imports."""
        pool = self._started()
        for future in [pool.submit(os.getpid) for _ in range(self._size)]:
            future.result()

    def _started(self) -> ProcessPoolExecutor:
        with self._guard:
            # Forking would copy other users' data, and the server's threads' locks, to a worker.
            self._pool = self._pool or ProcessPoolExecutor(
                self._size, multiprocessing.get_context("spawn"), _prepare, (self._niceness,)
            )
            return self._pool


def _prepare(niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    for module in ("glucopi.web.jobs", "glucopi.web.uploads"):
        importlib.import_module(module)
    if hasattr(os, "nice"):
        os.nice(niceness)


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


PROMPT = Lane(niceness=2)
BACKGROUND = Lane(niceness=15)
