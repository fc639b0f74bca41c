import io
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from pmd.domain.errors import InputError
from pmd.ingest import plant_from_frames
from pmd.settings import Settings
from tests.ingest.views import places, rows
from tests.plants import BY_HAND, DAY, make_plant, random_tables


def from_frames(**frames):
    plain = {name: pd.read_csv(io.StringIO(text)) for name, text in BY_HAND.items()}
    return plant_from_frames(plain | frames, DAY, Settings())


def test_typed_values_have_one_reading():
    orders = pd.DataFrame(
        {
            "order_id": [1001, 10**17 + 1],
            "product": pd.Categorical(["A", "B"]),
            "quantity": [1.0, 1234.0],
            "margin": np.array([1.234, np.nan], dtype="float32"),
            "priority": pd.array([None, 2], dtype="Int64"),
            "due": pd.to_datetime(["2026-03-02 14:00", None]),
        }
    )
    plant = from_frames(orders=orders.set_index("order_id"))
    assert rows(plant.orders, "order_id", "quantity", "margin", "priority", "due") == [
        ("1001", 1, Decimal("1.234"), pd.NA, pd.Timestamp(DAY)),
        ("100000000000000001", 1234, 6, 2, pd.NaT),
    ]


def test_frames_meet_the_same_checks():
    orders = pd.DataFrame({"order_id": ["SO1", "SO2"], "product": "A", "quantity": [1.5, np.inf]})
    with pytest.raises(InputError, match='did you mean "materials"') as refusal:
        from_frames(orders=orders, material=pd.DataFrame())
    assert places(refusal.value.issues)[1:] == [
        ("orders", 2, "quantity"),
        ("orders", 3, "quantity"),
    ]


@pytest.mark.parametrize("seed", range(3))
def test_files_and_frames_give_the_same_plant(load, seed):
    tables = random_tables(seed) | {"released": None}
    expected = make_plant(**tables)
    for plant in (load(**tables), plant_from_frames(expected.tables(), DAY, Settings())):
        for name, table in expected.tables().items():
            pd.testing.assert_frame_equal(plant.tables()[name], table)
