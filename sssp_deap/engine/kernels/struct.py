"""Structs: dataclasses of arrays and numbers that a kernel receives as one pointer.

Numba passes a tuple of arrays by value, and counts references to each. With a dozen arrays that
costs more than most of our kernels do, to run and to compile.
"""

import dataclasses
import zlib
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import DTypeLike

from ...jit import numba

if TYPE_CHECKING:
    from llvmlite.ir import IRBuilder, Value
    from numba.core.base import BaseContext
    from numba.core.pythonapi import NativeValue, _UnboxContext
    from numba.core.types import Type

_WORD = numba.core.cgutils.intp_t
#: A field takes this many words: a number, or an array's address and up to three lengths.
_WORDS = 4


class StructType(numba.types.Type):
    def __init__(self, title: str, fields: tuple[tuple[str, "Type"], ...]) -> None:
        self.fields = dict(fields)
        super().__init__(f"{title}_{zlib.crc32(repr(fields).encode()):x}")


@dataclasses.dataclass(frozen=True, eq=False)
class Struct:
    """Its arrays must be contiguous. Kernels may write into them, but no field is replaced."""

    @cached_property
    def _numba_type_(self) -> StructType:
        names = [item.name for item in dataclasses.fields(self)]
        types = tuple((name, numba.typeof(getattr(self, name))) for name in names)
        return StructType(type(self).__name__, types)

    @cached_property
    def _header(self) -> np.ndarray:
        """The memory that a kernel's pointer leads to, with a row of words for each field."""
        values = [getattr(self, item.name) for item in dataclasses.fields(self)]
        header = np.zeros((len(values), _WORDS), np.intp)
        for words, value in zip(header, values, strict=True):
            if isinstance(value, np.ndarray):
                assert value.flags.c_contiguous
                words[: 1 + value.ndim] = value.ctypes.data, *value.shape
            else:
                words.view(float if isinstance(value, float) else np.intp)[0] = value
        return header

    def with_fields(self, **arrays: np.ndarray) -> Self:
        """Return a copy with other arrays, whose types and shapes may differ in length alone."""
        header = self._header.copy()
        for row, name in enumerate(self._numba_type_.fields):
            if name in arrays:
                header[row, :2] = arrays[name].ctypes.data, len(arrays[name])
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), **arrays, _header=header, address=header.ctypes.data)
        return copy

    @cached_property
    def address(self) -> int:
        return self._header.ctypes.data


@numba.extending.register_model(StructType)
class _StructModel(numba.extending.models.PrimitiveModel):
    def __init__(self, manager: object, kind: StructType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@numba.extending.unbox(StructType)
def _unbox(_: StructType, struct: "Value", c: "_UnboxContext") -> "NativeValue":
    address = c.pyapi.object_getattr_string(struct, "address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return numba.extending.NativeValue(pointer)


@numba.extending.infer_getattr
class _StructFields(numba.core.typing.templates.AttributeTemplate):
    key = StructType

    def generic_resolve(self, kind: StructType, name: str) -> "Type | None":
        return kind.fields.get(name)


@numba.extending.lower_getattr_generic(StructType)
def _read_field(
    context: "BaseContext", builder: "IRBuilder", kind: StructType, header: "Value", name: str
) -> "Value":
    """Emit the code that reads `struct.name` from the struct's header."""

    def word(offset: int) -> "Value":
        at = _WORDS * list(kind.fields).index(name) + offset
        value = builder.load(builder.gep(header, [_WORD(at)]))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    field = kind.fields[name]
    if isinstance(field, numba.types.Float):
        return builder.bitcast(word(0), context.get_value_type(field))
    if not isinstance(field, numba.types.Array):
        return word(0)
    array = context.make_array(field)(context, builder)
    shape = [word(1 + axis) for axis in range(field.ndim)]
    strides = [_WORD(context.get_abi_sizeof(context.get_data_type(field.dtype)))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    data = builder.inttoptr(word(0), array.data.type)
    numba.np.arrayobj.populate_array(array, data, shape, strides, strides[-1], meminfo=None)
    return array._getvalue()


def record(**fields: DTypeLike) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)
