import io
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from pmd.domain.errors import InputError
from pmd.domain.plant import TABLE_NAMES
from pmd.ingest import plant_from_frames, revalidated
from pmd.schemas.plant import ITEM_LAYOUT, TWO_LEVEL_LAYOUT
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


def test_a_plant_of_items_and_days_comes_back_from_its_tables(load_items):
    plant = load_items(
        bom="parent,component,quantity,per,unit\nA,W,1,3,\nB,wire,0.333333333,1000,\nW,wire,1,7,in\n",
        routings="item,sequence,step,machine,seconds_per_piece,setup_cost\nW,2,1,M1,1,3\nW,1,2,M1,0.000001,\n",
        receipts="item,date,quantity,reference\nwire,2026-03-01,1.5,P1\nW,2027-01-01,1,\n",
        released="item,step,machine,lots,done\nW,1 2,M1,2,2\n",
        orders="order_id,product,quantity,late_cost\n1,A,1,0.5\n2,B,1,\n",
        settings="[horizon]\ndays = 7\nlate_percent_per_day = 0.1\n",
    )
    again = plant_from_frames(plant.tables(), DAY, Settings())
    assert again.days == 7
    assert list(plant.tables())[10:] == ["items", "receipts", "later_capacity"]
    for name, table in plant.tables().items():
        ITEM_LAYOUT[name].validate(table)
        assert again.tables()[name].map(repr).equals(table.map(repr)), name
    kept = revalidated(plant)
    assert (kept.late_percent_per_day, kept.issues) == (Decimal("0.1"), plant.issues)


def test_one_day_of_products_and_parts_has_only_its_ten_tables(load):
    tables = load(routings="part,step,machine,minutes_per_lot,setup_cost\nW,1,M1,1,0\n").tables()
    assert tuple(tables) == TABLE_NAMES
    for name, table in tables.items():
        TWO_LEVEL_LAYOUT[name].validate(table)
        pd.testing.assert_frame_equal(table, make_plant().tables()[name])
