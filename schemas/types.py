"""pandera types of the columns that hold Python objects, so that no value is rounded or coerced."""

from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from types import NoneType
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from pandera import dtypes
from pandera.engines import pandas_engine


@dtypes.immutable
class _Objects(pandas_engine.DataType):
    """Each value is of one of `classes`, or None."""

    classes: ClassVar[frozenset[type]]

    def __init__(self) -> None:
        super().__init__(np.dtype(object))

    def check(self, pandera_dtype: dtypes.DataType, data_container: Any = None) -> bool:
        if data_container is None:
            return type(pandera_dtype) is type(self)
        values: pd.Series = data_container
        return values.dtype == object and set(map(type, values.to_numpy())) <= self.classes | {
            NoneType
        }

    def __str__(self) -> str:
        return " or ".join(sorted(kind.__name__ for kind in self.classes))


@pandas_engine.Engine.register_dtype
@dtypes.immutable
class Exact(_Objects):
    classes = frozenset({int, Decimal, Fraction})


@pandas_engine.Engine.register_dtype
@dtypes.immutable
class Text(_Objects):
    classes = frozenset({str})


@pandas_engine.Engine.register_dtype
@dtypes.immutable
class Flag(_Objects):
    classes = frozenset({bool})


@pandas_engine.Engine.register_dtype
@dtypes.immutable
class Day(_Objects):
    classes = frozenset({date})


@pandas_engine.Engine.register_dtype
@dtypes.immutable
class Moment(_Objects):
    classes = frozenset({datetime})
