"""Compile the kernel when it is first needed. Nothing else loads Numba."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from glucopi.control import kernel

# Without Python's checks a division by zero gives infinity, which the descent rejects as a step.
_OPTIONS: dict[str, Any] = {"error_model": "numpy"}
_RUN_MODEL = "(float64[::1], float64, UniTuple(float64, 6), float64[:, ::1])"
_DESCEND_EACH = "(float64[::1], intp[::1], float64[::1], float64[:, ::1], int64, float64[:, ::1])"


class Compiled(NamedTuple):
    """The functions of ``kernel`` as machine code. The descent releases the interpreter lock."""

    run_model: Callable[..., tuple[float, kernel.Point]]
    descend_each: Callable[..., None]


_compiled: Compiled | None = None
_compiling = threading.Lock()


def compiled(*, use_cache: bool = True) -> Compiled:
    """Return the compiled kernel. The first call decides whether Numba's cache on disk is used."""
    global _compiled
    with _compiling:
        _compiled = _compiled or _compile(use_cache)
        return _compiled


def _compile(use_cache: bool) -> Compiled:
    import numba
    from numba.extending import register_jitable

    from glucopi.control.lanes import teach_numba

    teach_numba()
    for part in (kernel.exp_apart, kernel.nudges_at, kernel.run_model, kernel.step_against):
        register_jitable(forceinline=True, **_OPTIONS)(part)
    register_jitable(**_OPTIONS)(kernel.descend)

    def build(cache: bool) -> Compiled:
        jit: Any = numba.njit
        options = {"cache": cache, **_OPTIONS}
        return Compiled(
            jit(_RUN_MODEL, **options)(kernel.run_model),
            jit(_DESCEND_EACH, nogil=True, **options)(kernel.descend_each),
        )

    if use_cache:
        with suppress(Exception):  # no folder can be written, or the disk is full
            try:
                return build(cache=True)
            except Exception:  # the cache may be damaged, and recompiling empties it
                for function in (kernel.run_model, kernel.descend_each):
                    numba.njit(cache=True, **_OPTIONS)(function).recompile()
                return build(cache=True)
    return build(cache=False)
