"""Compile the kernel when it is first needed. Nothing else loads Numba."""

import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib.abc import Loader
from types import ModuleType
from typing import Any, NamedTuple, cast

from glucopi.control import kernel

# Without Python's checks a division by zero gives infinity, which the descent rejects as a step.
_OPTIONS: dict[str, Any] = {"error_model": "numpy"}
_RUN_MODEL = "(float64[::1], float64, UniTuple(float64, 6), float64[:, ::1])"
_DESCEND_EACH = "(float64[::1], intp[::1], float64[::1], float64[:, ::1], int64, float64[:, ::1])"
_SLOWER = (
    "glucopi's fast fit does not work with this version of Numba ({}). Fits give the same results, "
    "but take longer. Update glucopi, or install an earlier Numba."
)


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
        if _compiled is None:
            try:
                _compiled = _with_lanes(use_cache)
            except Exception as error:  # another Numba may fail anywhere, and in any way
                _compiled = _with_arrays()
                warnings.warn(_SLOWER.format(type(error).__name__), RuntimeWarning, stacklevel=1)
        return _compiled


def _with_lanes(use_cache: bool) -> Compiled:
    """Compile the fast way, which relies on parts of Numba that may change in any release."""
    import numba

    from glucopi.control.lanes import teach_numba

    teach_numba()
    _register_parts(kernel)
    if use_cache:
        with suppress(Exception):  # no folder can be written, or the disk is full
            try:
                return _build(kernel, cache=True)
            except Exception:  # the cache may be damaged, and recompiling empties it
                for function in (kernel.run_model, kernel.descend_each):
                    numba.njit(cache=True, **_OPTIONS)(function).recompile()
                return _build(kernel, cache=True)
    return _build(kernel, cache=False)


def _with_arrays() -> Compiled:
    """Compile the kernel as it is written, which rounds alike and needs only Numba's public parts.

    It is not cached, since the cache could not tell it from the fast one.
    """
    from numba.extending import register_jitable

    # Numba cannot forget what it was taught about the kernel's functions, so it gets new ones.
    fresh = ModuleType(kernel.__name__)
    cast(Loader, kernel.__loader__).exec_module(fresh)
    register_jitable(**_OPTIONS)(fresh.one_apart)
    _register_parts(fresh)
    return _build(fresh, cache=False)


def _register_parts(source: ModuleType) -> None:
    from numba.extending import register_jitable

    for part in (source.exp_apart, source.nudges_at, source.run_model, source.step_against):
        register_jitable(forceinline=True, **_OPTIONS)(part)
    register_jitable(**_OPTIONS)(source.descend)


def _build(source: ModuleType, cache: bool) -> Compiled:
    import numba

    jit: Any = numba.njit
    return Compiled(
        jit(_RUN_MODEL, cache=cache, **_OPTIONS)(source.run_model),
        jit(_DESCEND_EACH, cache=cache, nogil=True, **_OPTIONS)(source.descend_each),
    )
