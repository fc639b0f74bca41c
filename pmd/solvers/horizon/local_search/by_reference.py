"""Hands a `State` to the kernels as one pointer, to a table of its arrays' addresses and lengths.

Numba would pass the tuple itself as seven words for each array, at every call, which makes the
search slower and much slower to compile. Kernels may index the arrays and ask for their `size`,
but not for their `len` or for slices.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending

from pmd.model.arrays import Counts
from pmd.solvers.horizon.local_search.records import DTYPES, State

_WORD = ir.IntType(64)


def table_of(state: State) -> Counts:
    """Valid for as long as the state's arrays live."""
    for array, dtype in zip(state, DTYPES, strict=True):
        if array.dtype != dtype or array.ndim != 1 or not array.flags.c_contiguous:
            raise TypeError(f"expected a flat array of {dtype}")
    return np.array([(array.ctypes.data, len(array)) for array in state], np.int64).ravel()


class _StateType(numba.types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("HorizonState")


class _StateModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


def _state_at(typing: Any, table: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(table)(context, builder, arguments[0]).data

    return _StateType()(table), generate


def _declare(position: int, name: str, dtype: Any) -> None:
    kind = numba.types.Array(numba.from_dtype(dtype), 1, "C")

    def generate(context: Any, builder: Any, _: Any, table: Any) -> Any:
        address, length = (
            builder.load(builder.gep(table, [_WORD(2 * position + word)])) for word in (0, 1)
        )
        for load in (address, length):
            load.set_metadata("invariant.load", builder.module.add_metadata([]))
        array, size = context.make_array(kind)(context, builder), _WORD(dtype.itemsize)
        data = builder.inttoptr(address, array.data.type)
        # With a shape of 0 the compiler drops its test for negative indexes. `size` stays true.
        shape = length if numba.config.BOUNDSCHECK else _WORD(0)
        context.populate_array(
            array, data=data, shape=[shape], strides=[size], itemsize=size, meminfo=None
        )
        array.nitems = length
        return array._getvalue()  # Despite its name, as Numba's guide to extensions has it.

    _KINDS[name] = kind
    extending.lower_getattr(_StateType, name)(generate)


class _Attributes(numba.core.typing.templates.AttributeTemplate):  # type: ignore[misc]
    key = _StateType

    def generic_resolve(self, _: Any, name: str) -> Any:
        return _KINDS.get(name)


_KINDS: dict[str, Any] = {}
extending.register_model(_StateType)(_StateModel)
extending.infer_getattr(_Attributes)
for _position, _member in enumerate(zip(State._fields, DTYPES, strict=True)):
    _declare(_position, *_member)
state_at: Any = extending.intrinsic(_state_at)
