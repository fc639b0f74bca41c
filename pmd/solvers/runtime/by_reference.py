"""Hands a named tuple of flat arrays and integers to kernels as one pointer, to a table of them.

Numba would pass the tuple itself as seven words for each array, at every call, which makes a
search slower and much slower to compile. Kernels may index the arrays, never from the end, and ask
for their `size`, but not for their `len` or for slices.
"""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending

from pmd.model.arrays import Counts
from pmd.solvers.runtime.interpreter import array_at

_WORD = ir.IntType(64)


class ByReference:
    """`dtypes` has each field in order, with the dtype of its array, or `int`."""

    def __init__(self, name: str, dtypes: Mapping[str, Any]) -> None:
        self._dtypes, kind = dtypes, _Reference(name, dtypes)

        def typed(typing: Any, table: Any) -> Any:
            def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
                return context.make_array(table)(context, builder, arguments[0]).data

            return kind(table), generate

        self.at: Any = extending.intrinsic(typed)
        """For kernels: what a table stands for."""
        self.at.py_func = lambda table: self._interpreted(table)

    def table_of(self, fields: tuple[Any, ...]) -> Counts:
        """Valid for as long as the arrays live."""
        pairs = []
        for field, dtype in zip(fields, self._dtypes.values(), strict=True):
            if dtype is not int and not (field.dtype == dtype and field.flags.c_contiguous):
                raise TypeError(f"expected a contiguous array of {dtype}")
            pairs.append((field, 0) if dtype is int else (field.ctypes.data, field.size))
        return np.array(pairs, np.int64).ravel()

    def _interpreted(self, table: Counts) -> SimpleNamespace:
        fields = zip(self._dtypes.items(), table.reshape(-1, 2).tolist(), strict=True)
        return SimpleNamespace(
            **{
                name: first if dtype is int else array_at(first, size, np.dtype(dtype))
                for (name, dtype), (first, size) in fields
            }
        )


class _Reference(numba.types.Type):  # type: ignore[misc]
    def __init__(self, name: str, dtypes: Mapping[str, Any]) -> None:
        super().__init__(name)
        self.kinds = {
            field: numba.int64 if dtype is int else numba.from_dtype(np.dtype(dtype))[::1]
            for field, dtype in dtypes.items()
        }


class _Attributes(numba.core.typing.templates.AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.kinds.get(name)


def _field(context: Any, builder: Any, reference: _Reference, table: Any, name: str) -> Any:
    kind, position = reference.kinds[name], list(reference.kinds).index(name)
    first, length = (builder.load(builder.gep(table, [_WORD(2 * position + n)])) for n in (0, 1))
    for load in first, length:
        load.set_metadata("invariant.load", builder.module.add_metadata([]))
    if kind == numba.int64:
        return first
    array = context.make_array(kind)(context, builder)
    size = _WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    data = builder.inttoptr(first, array.data.type)
    # With a shape of 0 the compiler drops its test for negative indexes. `size` stays true.
    shape = length if numba.config.BOUNDSCHECK else _WORD(0)
    context.populate_array(
        array, data=data, shape=[shape], strides=[size], itemsize=size, meminfo=None
    )
    array.nitems = length
    return array._getvalue()  # Despite its name, as Numba's guide to extensions has it.


extending.register_model(_Reference)(
    lambda manager, kind: extending.models.PrimitiveModel(manager, kind, _WORD.as_pointer())
)
extending.infer_getattr(_Attributes)
extending.lower_getattr_generic(_Reference)(_field)
