from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

import pandas as pd
import pytest
from pydantic import SecretStr

from pmd.domain.plant import TIMETABLE_TABLE_NAMES
from pmd.ingest import load_plant
from pmd.planning.pipeline import PlanRequest, plan_plant, run_direct
from pmd.schemas.tables import kept_columns
from pmd.settings import Settings
from pmd.settings.section import Section
from pmd.store import input_hash, load_inputs, save_run
from pmd.store.inputs import INPUT_TABLES, settings_text
from tests.plants import make_plant, write_plant
from tests.store.runs import NEXT_DAY, PLANT, make_run, query

EXACT = "0.1000000000000000000000000000000000000000001"
ITEMS = {
    "products": None,
    "parts": None,
    "items": "item,margin,lead_days,holding_cost,on_hand\nA,10,,0.5,\nW,,,,\nwire,,2,,9\n",
    "bom": "parent,component,quantity,per\nA,W,1,3\nW,wire,2,1\n",
    "routings": "item,step,machine,minutes_per_lot,setup_minutes\nW,1,M1,1,5\nW,2,M1,1,\n",
    "receipts": "item,date,quantity,reference\nwire,2026-03-03,7.5,PO1\n",
    "orders": "order_id,product,quantity,late_cost\nSO1,A,10,0.25\nSO2,A,1,\n",
    "released": "item,step,machine,lots,done\nW,1,M1,2,1\n",
    "calendar": "machine,day,minutes\n*,Mon-Fri,60\n",
    "settings": "[horizon]\ndays = 2\nlate_percent_per_day = 0.5\n",
}


def assert_same_tables(found, expected):
    for name, table in expected.tables().items():
        pd.testing.assert_frame_equal(found.tables()[name], table, obj=name)


def test_a_changed_table_is_kept_exactly_and_the_others_once(database):
    plant = make_plant(**PLANT | {"capacity": f"machine,minutes\n007,{EXACT}\nNA,1E+3\n"})
    settings = Settings.model_validate(
        {"solver": {"seed": 5}, "alerts": {"webhook": "https://example.com/hunter2"}}
    )
    save_run(database, make_run("second", plant=plant, settings=settings))

    stored_plant, stored_settings = load_inputs(database, "second")
    assert_same_tables(stored_plant, plant)
    assert stored_settings == Settings.model_validate({"solver": {"seed": 5}})
    assert_same_tables(load_inputs(database, "first")[0], make_plant(**PLANT))
    counts = "SELECT (SELECT count(*) FROM input_bom), (SELECT count(*) FROM input_capacity)"
    assert query(database, counts) == [(4, 4 + 2)]


def test_a_horizon_of_items_is_kept_exactly(database, tmp_path):
    folder = write_plant(tmp_path / "plant", **ITEMS)
    plant = load_plant(folder)
    assert plant.bom["quantity"][0] == Fraction(1, 3)
    run = make_run("items", plant=plant)
    receipt = save_run(database, replace(run, result=replace(run.result, days=plant.days)))

    stored, _ = load_inputs(database, "items")
    assert_same_tables(stored, plant)
    assert (stored.days, stored.late_percent_per_day) == (2, Decimal("0.5"))
    assert input_hash(stored) == receipt.row["input_hash"]
    changes = [
        {"days": 3},
        {"late_percent_per_day": Decimal(2)},
        *({name: getattr(plant, name)[1:]} for name in ("items", "receipts", "later_capacity")),
        {"orders": plant.orders.drop(columns="late_cost")},
    ]
    hashes = {input_hash(replace(plant, **change)) for change in [{}, *changes]}
    assert len(hashes) == 1 + len(changes)


def test_no_secret_of_any_section_is_kept():
    class Account(Section):
        user: str = "planner"
        password: SecretStr = SecretStr("hunter2")

    class Extended(Section):
        account: Account = Account()

    assert settings_text(Extended()) == '{"account":{"user":"planner"}}'


def test_the_hash_follows_the_day_and_every_cell():
    plant = make_plant(**PLANT)
    variants = [
        plant,
        replace(plant, day=NEXT_DAY),
        replace(plant, orders=plant.orders.assign(customer=plant.orders["customer"].fillna(""))),
        replace(plant, orders=plant.orders.assign(due=plant.orders["due"] + pd.Timedelta(days=1))),
        make_plant(**PLANT | {"materials": "material,available\nwire,100.000000000000000000001\n"}),
    ]
    assert len(set(map(input_hash, variants))) == len(variants)
    assert input_hash(make_plant(**PLANT)) == input_hash(plant)


def test_a_stored_run_solves_again_to_the_same_plan(tmp_path):
    folder = write_plant(tmp_path, **PLANT, settings='[solver]\nname = "exact"\niterations = 5\n')
    request = PlanRequest(folder)
    run, receipt = run_direct(request)

    plant, settings = load_inputs(request.database_path, run.run_id)
    assert_same_tables(plant, load_plant(folder))
    assert input_hash(plant) == receipt.row["input_hash"]
    again = plan_plant(plant, settings)
    assert again.throughput == 120
    pd.testing.assert_frame_equal(again.plan_lots, run.result.plan_lots)
    pd.testing.assert_frame_equal(again.plan_orders, run.result.plan_orders)


TIMETABLE = ITEMS | {
    "items": "item,margin,colour\nA,10,red\nW,,\nwire,,\n",
    "routings": "item,step,machine,minutes_per_lot,wait_minutes\nW,1,M1,1,5\nW,2,,,60\n",
    "machines": "machine,count,set_up_for\nM1,2,W\n",
    "orders": "order_id,product,quantity,due,due_time\nSO1,A,10,2026-03-03,9:00\nSO2,A,1,,\n",
    "released": None,
    "capacity": None,
    "calendar": "machine,day,start,end\n*,Mon-Fri,06:00,14:00\n",
    "downtime": "machine,from,to,reason\nM1#1,2026-03-02 08:00,2026-03-02 09:00,oil\n",
    "changeovers": "machine,attribute,from,to,minutes,cost\n*,colour,red,*,7.5,1\n",
    "resources": "resource,count\nsetter,1.5\n",
    "needs": "resource,quantity,during\nsetter,0.5,setup\n",
    "work_orders": "work_order,item,quantity,issued\nWO1,W,5,yes\nWO2,W,5,\n",
    "progress": "work_order,step,quantity,machine\nWO1,1,2,\nWO1,1,,M1#2\n",
    "pins": "work_order,step,machine,starts_at\nWO2,1,M1#1,2026-03-03 07:00\n",
    "settings": '[horizon]\ndays = 2\nnow = "2026-03-02 07:30"\n',
}


def test_a_timetables_inputs_are_kept_exactly_and_all_count_in_the_hash(database, tmp_path):
    plant = load_plant(write_plant(tmp_path / "plant", **TIMETABLE))
    assert plant.tables().keys() >= set(TIMETABLE_TABLE_NAMES)
    run = make_run("clock", plant=plant)
    receipt = save_run(database, replace(run, result=replace(run.result, days=plant.days)))

    stored, _ = load_inputs(database, "clock")
    assert_same_tables(stored, plant)
    assert (stored.timetable, stored.now) == (True, datetime(2026, 3, 2, 7, 30))
    assert input_hash(stored) == receipt.row["input_hash"]
    changes = [
        {"timetable": False},
        {"now": datetime(2026, 3, 2, 8)},
        *({name: getattr(plant, name)[1:]} for name in TIMETABLE_TABLE_NAMES),
    ]
    hashes = {input_hash(replace(plant, **change)) for change in [{}, *changes]}
    assert len(hashes) == 1 + len(changes)


@pytest.mark.parametrize("table", INPUT_TABLES)
def test_the_stored_columns_are_those_declared(one_run, table):
    types = {"int64": "BIGINT", "bool": "BOOLEAN", "datetime64[s]": "TIMESTAMP"}
    declared = {
        name: types.get(column.dtype.lower(), "VARCHAR")
        for name, column in kept_columns(table, has_items=False).items()
    }
    stored = query(one_run, f"SELECT column_name, column_type FROM (DESCRIBE input_{table})")
    assert dict(stored[2:]) == declared
