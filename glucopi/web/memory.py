"""Keep the server's memory close to what its work needs."""

import ctypes
import platform
import threading

from flask import g

_M_ARENA_MAX = -8
"""The number of that setting in glibc's malloc.h."""
_LARGE_BYTES = 2 * 2**20
"""A tab with this much takes tens of megabytes to draw. A usual one holds a tenth of it."""

_large_tabs = threading.Semaphore(2)


def share_freed_memory() -> None:
    """Let every thread reuse what any other has freed. Call this before the threads start.

    glibc gives threads up to eight pools for each core that the machine has, and each pool stays
    as large as the largest request that it has served. Threads take turns at the interpreter lock
    anyway, so they lose little by sharing one pool.
    """
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def wait_for_room(tab_bytes: int) -> None:
    """Make a request that draws a large tab wait its turn, which lasts until it is answered."""
    if tab_bytes > _LARGE_BYTES and "has_room" not in g:
        _large_tabs.acquire()
        g.has_room = True


def leave_room(_error: BaseException | None) -> None:
    """End the request's turn, if it had one."""
    if g.pop("has_room", False):
        _large_tabs.release()
