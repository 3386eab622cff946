"""Teach Numba to hold the kernel's ``Lanes`` in one vector of the processor, not in an array.

That halves the time of the descent, and each lane is rounded exactly as a single float would be.
Where a processor's vectors are shorter, LLVM splits them.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types

from glucopi.control import kernel

_VECTOR = ir.VectorType(ir.DoubleType(), kernel.LANES)
_INSTRUCTIONS = {
    operator.add: "fadd",
    operator.sub: "fsub",
    operator.mul: "fmul",
    operator.truediv: "fdiv",
}


class _LanesType(types.Type):
    """What Numba calls a value that is such a vector."""


_LANES = _LanesType("Lanes")


def teach_numba() -> None:
    """Give Numba the kernel's ways to make lanes, to read one, and to calculate with them."""
    lower: Any = extending.lower_builtin
    primitive: Any = extending.models.PrimitiveModel
    # Numba learns each thing twice: which type it gives, and then which instructions it becomes.

    # Lanes are stored as one vector.
    extending.register_model(_LanesType)(lambda models, kind: primitive(models, kind, _VECTOR))

    # A call of one_apart makes lanes.
    extending.type_callable(kernel.one_apart)(lambda _: lambda common, lane, other: _LANES)
    lower(kernel.one_apart, types.Number, types.Integer, types.Number)(_one_apart)

    # An index reads one lane as a float.
    extending.type_callable(operator.getitem)(
        lambda _: lambda lanes, lane: types.float64 if lanes == _LANES else None
    )
    lower(operator.getitem, _LanesType, types.Integer)(
        lambda context, builder, signature, values: builder.extract_element(*values)
    )

    # Arithmetic gives lanes if either side has them.
    for operation, instruction in _INSTRUCTIONS.items():
        extending.type_callable(operation)(
            lambda _: lambda left, right: _LANES if _LANES in (left, right) else None
        )
        for kinds in ((_LANES, _LANES), (_LANES, types.Number), (types.Number, _LANES)):
            lower(operation, *kinds)(_arithmetic(instruction))


def _one_apart(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    common, lane, other = values
    vector = _as_vector(context, builder, common, signature.args[0])
    number = context.cast(builder, other, signature.args[2], types.float64)
    return builder.insert_element(vector, number, lane)


def _arithmetic(instruction: str) -> Callable[..., Any]:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        left = _as_vector(context, builder, values[0], signature.args[0])
        right = _as_vector(context, builder, values[1], signature.args[1])
        return getattr(builder, instruction)(left, right)

    return emit


def _as_vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """Put a number into every lane, as NumPy does when an array meets a number."""
    if kind == _LANES:
        return value
    vector, number = _VECTOR(None), context.cast(builder, value, kind, types.float64)
    for lane in range(kernel.LANES):
        vector = builder.insert_element(vector, number, ir.IntType(32)(lane))
    return vector
