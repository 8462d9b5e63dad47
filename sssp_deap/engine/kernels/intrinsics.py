"""Operations that Numba's Python cannot express, written as LLVM instructions.

Numba calls each with a typing context and the types of its arguments. A kernel passes only values.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from ...jit import numba

if TYPE_CHECKING:
    from llvmlite.ir import IRBuilder, Value
    from numba.core.base import BaseContext as Context
    from numba.core.types import Array, Type
    from numba.core.typing import Signature

    Values = Sequence[Value]
    Intrinsic = tuple[Signature, Callable[[Context, IRBuilder, Signature, Values], Value | None]]


@numba.extending.intrinsic
def call_python(
    _: object, address: Type, question: Type, a: Type, start_a: Type, b: Type, start_b: Type
) -> Intrinsic:
    """Return what the function at `address` writes through a last argument, or NaN if nothing."""

    def emit(context: Context, builder: IRBuilder, signature: Signature, values: Values) -> Value:
        from llvmlite import ir

        answer = numba.core.cgutils.alloca_once_value(builder, ir.DoubleType()(math.nan))
        kind = ir.FunctionType(ir.VoidType(), [*[ir.IntType(64)] * 5, answer.type])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), [*values[1:], answer])
        return builder.load(answer)

    return numba.float64(*[numba.int64] * 6), emit


def _key_pointer(context: Context, builder: IRBuilder, kind: Array, values: Values) -> Value:
    keys = context.make_array(kind)(context, builder, values[0])
    indices = [values[1], values[1].type(0)]
    return numba.core.cgutils.get_item_pointer(context, builder, kind, keys, indices)


@numba.extending.intrinsic
def acquire_key(_: object, keys: Array, slot: Type) -> Intrinsic:
    """Read `keys[slot, 0]` atomically, with acquire order."""

    def emit(context: Context, builder: IRBuilder, signature: Signature, values: Values) -> Value:
        return builder.load_atomic(_key_pointer(context, builder, keys, values), "acquire", 8)

    return numba.int64(keys, numba.int64), emit


@numba.extending.intrinsic
def release_key(_: object, keys: Array, slot: Type, key: Type) -> Intrinsic:
    """Write `keys[slot, 0]` atomically, with release order."""

    def emit(context: Context, builder: IRBuilder, signature: Signature, values: Values) -> None:
        builder.store_atomic(values[2], _key_pointer(context, builder, keys, values), "release", 8)

    return numba.void(keys, numba.int64, numba.int64), emit


@numba.extending.intrinsic
def shift_up(_: object, column: Array, first: Type, count: Type) -> Intrinsic:
    """Move `count` entries up by one. Numba's own slice assignment would copy them twice."""

    def emit(context: Context, builder: IRBuilder, signature: Signature, values: Values) -> None:
        array, first, count = values
        source = builder.gep(context.make_array(column)(context, builder, array).data, [first])
        target = builder.gep(source, [count.type(1)])
        item_size = context.get_abi_sizeof(context.get_data_type(column.dtype))
        numba.core.cgutils.raw_memmove(builder, target, source, count, item_size)

    return numba.void(column, numba.int64, numba.int64), emit
