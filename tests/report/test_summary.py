import json
from dataclasses import asdict

from pmd.report.summary import summarize
from tests.plants import make_plant
from tests.solutions import result_with


def test_a_long_book_shows_its_first_tiers_costliest_lines():
    lines = [f"SO{units},A,{units},{1 if units == 20 else 2}" for units in range(20, 60)]
    plant = make_plant(orders="\n".join(["order_id,product,quantity,priority", *lines]))
    summary = summarize(result_with(plant, [17] + [0] * 39, bound=200), most_rows=3)

    short = summary.tables[-1]
    assert short.title == "Short lines: the 3 most pressing of 40"
    assert short.rows == [
        ("SO20", "A", "17 of 20", "30.00", "machine M1"),
        ("SO59", "A", "0 of 59", "590.00", "machine M1"),
        ("SO58", "A", "0 of 58", "580.00", "machine M1"),
    ]
    assert summary.facts["Gap"] == "15.00% (no plan can earn more than 200.00)"
    assert summary.facts["Order lines"] == "0 of 40 filled, 1 in part, 39 not at all"
    assert json.loads(json.dumps(asdict(summary)))["figures"]["planned_units"] == 17


def test_a_gap_is_never_rounded_to_nothing_and_empty_tables_are_left_out():
    plant = make_plant(capacity="machine,minutes\nM1,35")
    summary = summarize(result_with(plant, [10, 5], bound=130.001))
    assert summary.facts["Gap"].startswith("under 0.01%")
    assert [table.title for table in summary.tables] == ["Mix", "Machines"]
