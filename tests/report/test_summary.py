import json
import subprocess
import sys
from dataclasses import asdict

from pmd.report.summary import summarize
from tests.plants import make_plant
from tests.solutions import result_with
from tests.store.horizon_runs import horizon_run


def test_a_long_book_shows_its_first_tiers_costliest_lines():
    lines = [f"SO{units},A,{units},{1 if units == 20 else 2}" for units in range(20, 60)]
    plant = make_plant(orders="\n".join(["order_id,product,quantity,priority", *lines]))
    summary = summarize(result_with(plant, [17] + [0] * 39, bound=200), most_rows=3)

    short = summary.tables[0]
    assert short.title == "Late or unfinished lines: the 3 most pressing of 40"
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


def test_a_horizon_leads_with_promises():
    summary = summarize(horizon_run().result)
    assert summary.title == "Plan for 2026-03-02 to 2026-03-04"
    assert list(summary.facts.items())[:5] == [
        ("Promises", "1 on time, 2 late by up to 2 days, 1 not finished, 1 not yet due"),
        ("Overdue", "1 line, due before 2026-03-02"),
        ("Value", "177.00"),
        ("Gap", "1.67% (no plan can earn more than 180.00)"),
        ("Against book", "19.00 below the whole order book (at best 16.00)"),
    ]
    late, to_buy, shortages, mix, machines = (table.rows for table in summary.tables)
    assert late == [
        ("SO2", "B", "2 Mar", "5 of 5", "4 Mar, 2 days late", "", "machine M1"),
        ("SO3", "C", "3 Mar", "2 of 5", "not finished", "12.00", "material wire"),
        ("SO1", "A", "1 Mar overdue", "10 of 10", "2 Mar, 1 day late", "", "already overdue"),
    ]
    assert to_buy == [("2 Mar", "wire", "4", "4 Mar"), ("3 Mar", "tape", "1.5", "4 Mar")]
    assert shortages == [("wire", "20.5", "7", "4", "2")]
    assert mix[0] == ("A", "14", "14", "140.00")
    assert machines[0] == ("M1", "58", "70", "82.9%", "1")


def test_a_line_that_is_not_yet_due_is_not_short_in_a_plan_of_one_day():
    plant = make_plant(orders="order_id,product,quantity,due\nSO1,A,99,2026-03-03")
    summary = summarize(result_with(plant, [17], bound=170))
    assert summary.headline == (
        "0 on time, 0 late, 0 not finished, 1 not yet due; "
        "throughput 170.00, gap 0.00%, 0 of 1 lines filled"
    )
    assert "Late or unfinished lines" not in [table.title for table in summary.tables]


def test_the_summary_loads_no_database_templates_or_charts():
    code = "import sys, pmd.report.summary; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"duckdb", "matplotlib", "xlsxwriter", "pmd.store", "pmd.report.page"}.isdisjoint(loaded)
