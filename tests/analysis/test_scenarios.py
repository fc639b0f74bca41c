from decimal import Decimal

import pytest

from pmd.analysis.whatif.scenarios import Change, read_scenarios, scenario_from_options
from pmd.analysis.whatif.variants import variant_of
from pmd.domain.errors import InputError
from pmd.planning.solving import translate
from pmd.settings import Settings
from tests.plants import make_plant

PLANT = make_plant(
    capacity="machine,minutes\nM1,34\nPress=2,10\n",
    machines="machine,group\nM1,all\nPress=2,all\n",
    materials="material,available\nWire,5\n",
    products="product,margin\nA,10\nB,6\nSpare,1\n",
)


def changed(plant=PLANT, **options):
    scenario = scenario_from_options(**options)
    return variant_of(translate(plant, "tiers"), Settings(), scenario).translation.plant


@pytest.mark.parametrize(
    ("changes", "minutes"),
    [
        (["M1=+6"], [40, 10]),
        (["M1=-0.1"], [Decimal("33.9"), 10]),
        (["M1=6"], [6, 10]),
        (["M1=0", "M1=+2"], [2, 10]),
        (["Press=2=+5"], [34, 15]),
        ([" all = +1 "], [35, 11]),
    ],
)
def test_capacity_is_added_taken_or_set(changes, minutes):
    assert changed(capacity=changes).capacity["minutes"].tolist() == minutes


def test_the_plant_itself_is_not_changed():
    assert changed(material=["Wire=+2.5"]).materials["available"].tolist() == [Decimal("7.5")]
    assert PLANT.materials["available"].tolist() == [5]


def test_new_lines_come_last_under_an_unused_identifier():
    plant = make_plant(orders="order_id,product,quantity,priority\nwhatif-1,A,1,3\n")
    orders = changed(order=["B=4", "A=2"], order_priority="first", plant=plant).orders
    assert orders[["order_id", "line", "product", "quantity", "priority"]].to_numpy().tolist() == [
        ["whatif-1", "1", "A", 1, 3],
        ["whatif-2", "1", "B", 4, 2],
        ["whatif-2", "2", "A", 2, 2],
    ]
    assert orders.dtypes.equals(plant.orders.dtypes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"capacity": ["m1=+5"]}, 'no machine "m1"; did you mean "M1"?'),
        ({"material": ["Wyre=+5"]}, 'did you mean "Wire"?'),
        ({"order": ["Zzz=5"]}, 'the products are "A", "B", "Spare"'),
        ({"order": ["Spare=5"]}, "no bill of materials"),
        ({"capacity": ["M1=-35"]}, 'more than the 34 that machine "M1" has'),
        *(({"capacity": [x]}, "MACHINE=+MINUTES") for x in ("M1", "=5", "M1=nan", "M1=1,5")),
        *(({"order": [x]}, "PRODUCT=UNITS") for x in ("A=0", "A=-1", "A=1.5", f"A={10**30}")),
        ({"order": ["A=1"], "order_priority": "top"}, "neither a whole number nor first"),
        ({"capacity": ["M1=1"], "order_priority": "1"}, "but no order"),
    ],
)
def test_a_bad_change_is_refused_with_what_would_be_right(options, message):
    with pytest.raises(InputError) as refusal:
        changed(**options)
    assert message in str(refusal.value)


def test_a_file_names_its_scenarios(tmp_path):
    file = tmp_path / "ideas.toml"
    file.write_text(
        '["加班"]\ncapacity = "M1=+60"\n[rush]\norder = ["A=5", "B=1"]\norder_priority = 2\n',
        "utf-8",
    )
    overtime, rush = read_scenarios(file)
    assert (overtime.name, overtime.changes) == ("加班", (Change("capacity", "M1", 60, True),))
    assert (rush.name, len(rush.changes), rush.priority) == ("rush", 2, 2)


def test_every_fault_of_a_file_is_reported_at_once(tmp_path):
    file = tmp_path / "ideas.toml"
    # TOML reads +60 as 60, which would set the capacity in place of adding to it.
    file.write_text('loose = 1\n[a]\ncapacity = {M1 = +60}\n[b]\norders = "A=1"\n[c]\n')
    with pytest.raises(InputError) as refusal:
        read_scenarios(file)
    assert [str(issue).split(": ")[:2] for issue in refusal.value.issues] == [
        ["ideas.toml", f"scenario '{name}'"] for name in ("loose", "a", "b", "c")
    ]


@pytest.mark.parametrize(("text", "message"), [("", "no scenario"), ("[a", "not valid TOML")])
def test_an_unusable_file_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "ideas.toml").write_text(text)
    with pytest.raises(InputError, match=f"ideas.toml.*{message}"):
        read_scenarios(tmp_path / "ideas.toml")
