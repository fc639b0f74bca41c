import json

import pytest

from tests.plants import write_plant

# The priority line takes 10 minutes to earn 1; the other earns 10 a minute.
TIERED = {
    "products": "product,margin\nA,1\nB,10\n",
    "bom": "product,part,quantity\nA,W,10\nB,W,1\n",
    "orders": "order_id,product,quantity,priority\nSO1,A,1,1\nSO2,B,20,2\n",
}


@pytest.fixture
def whatif(pmd, tmp_path):
    def run(*arguments, planned=False, **tables):
        write_plant(tmp_path, **tables)
        if planned:
            assert pmd("plan", tmp_path, "--direct").status == 0
        return pmd("whatif", tmp_path, "--direct", *arguments)

    return run


def test_overtime_gains_and_is_stored_but_never_the_latest_plan(whatif, pmd, query, tmp_path):
    done = whatif("--capacity", "M1=+1", "--json", planned=True)
    row, database = json.loads(done.stdout), tmp_path / "plans.duckdb"
    assert (row["throughput"], row["trigger"], row["cause"]) == (130, "whatif", "capacity M1=+1")
    assert query(database, "SELECT run_id, throughput FROM latest_runs") == [
        (row["previous_run_id"], 124)
    ]
    assert list(row) == [column[0] for column in query(database, "DESCRIBE runs")]


def test_with_no_plan_stored_it_makes_a_baseline_and_names_the_orders(whatif, query, tmp_path):
    text = whatif("--capacity", "M1=-4").stdout
    assert "Baseline 124.00" in text
    assert "Loss of 6.00" in text
    assert "SO2 B 5 4 3 -6.00" in " ".join(text.split())
    assert "unproven" not in text
    assert query(tmp_path / "plans.duckdb", "FROM latest_runs") == []


def test_a_change_in_the_inputs_is_not_credited_to_the_scenario(whatif):
    whatif("--capacity", "M1=+1", planned=True)
    text = whatif("--capacity", "M1=+60", capacity="machine,minutes\nM1,40\n").stdout
    assert "Baseline 130.00" in text
    assert "brought up to date" in text
    assert "No gain or loss" in text


def test_more_material(whatif):
    tables = {
        "materials": "material,available\nWire,20\n",
        "part_materials": "part,material,quantity\nW,Wire,1\n",
    }
    text = whatif("--material", "Wire=+3", planned=True, **tables).stdout
    assert "Baseline 100.00, gap 0.00%: the current plan (" in text
    assert "Gain of 6.00" in text


def test_an_order_that_pays_pushes_out_another(whatif):
    text = whatif("--order", "A=4").stdout
    assert "Gain of 28.00" in text
    assert "can be taken: all 4 of A" in text
    assert "pushes out 12.00 from 1 other line" in text
    assert "whatif-1 A 4 0 4 +40.00 SO2 B 5 4 2 -12.00" in " ".join(text.split())


def test_an_order_that_pushes_out_a_higher_priority_is_not_said_to_fit(whatif):
    text = whatif("--order", "B=5", "--policy", "throughput", **TIERED).stdout
    assert "at the expense of 1 line of higher priority" in text
    assert "can be taken" not in text


def test_an_order_that_does_not_pay_is_also_tried_first_in_line(whatif):
    orders = "order_id,product,quantity\nSO1,A,17\n"
    own, first = whatif("--order", "B=2", orders=orders).stdout.split("order B=2, served first")[:2]
    assert "No gain or loss" in own
    assert "gets 0 of 2 of B" in own
    assert "Loss of 18.00" in first
    assert "pushes out 30.00" in first


def test_an_order_too_large_names_its_limit(whatif):
    text = whatif("--order", "B=100", "--order-priority", "first").stdout
    assert "cannot be taken in full: 11 of 100 of B, limited by M1" in text


@pytest.mark.parametrize(
    ("options", "throughput"),
    [
        ([], 51),
        (["--order-priority", "0"], 1 + 50),
        (["--order-priority", "first", "--policy", "throughput"], 1 + 50),
        (["--policy", "throughput"], 150),
    ],
)
def test_an_order_ranks_by_its_priority(whatif, query, tmp_path, options, throughput):
    done = whatif(
        "--order", "A=1", "--json", *options, capacity="machine,minutes\nM1,15\n", **TIERED
    )
    row = json.loads(done.stdout)
    sql = f"SELECT planned FROM plan_orders WHERE run_id = '{row['run_id']}' AND order_id LIKE 'w%'"
    assert row["throughput"] == throughput
    assert query(tmp_path / "plans.duckdb", sql) == [(int("--order-priority" in options),)]


def test_more_capacity_that_an_early_tier_would_absorb_reports_no_loss(whatif):
    done = whatif("--capacity", "M1=+1", "--json", capacity="machine,minutes\nM1,9\n", **TIERED)
    row = json.loads(done.stdout)
    assert row["throughput"] >= 90
    assert row["bound"] >= 100
    assert "gains tier 1 1.00 but lowers throughput by 89.00" in done.stderr


def test_less_capacity_that_drops_an_early_tier_is_no_improvement(whatif):
    text = whatif("--capacity", "M1=-1", capacity="machine,minutes\nM1,10\n", **TIERED).stdout
    assert "tier 1 -1.00, tier 2 +90.00" in text
    assert "no improvement" in text


def test_scenarios_from_a_file_and_one_with_no_room_for_released_lots(whatif, tmp_path):
    file = tmp_path / "ideas" / "today.toml"
    file.parent.mkdir()
    file.write_text('[up]\ncapacity="M1=+1"\n[off]\ncapacity="M1=0"\n[down]\ncapacity="M1=20"\n')
    released = "part,step,machine,lots\nW,1,M1,5\n"
    done = whatif("--scenarios", file, "--json", released=released)
    assert [(row["cause"], row["gain"]) for row in json.loads(done.stdout)] == [
        ("up", 6),
        ("down", -24),
    ]
    assert done.status == 2
    assert "today.toml: scenario 'off': the released lots" in done.stderr


@pytest.mark.parametrize("arguments", [[], ["--capacity", "M2=+5"], ["--scenarios", "none.toml"]])
def test_a_refused_question_stores_nothing(whatif, tmp_path, arguments):
    done = whatif(*arguments)
    assert (done.status, done.stdout) == (2, "")
    assert not (tmp_path / "plans.duckdb").exists()
