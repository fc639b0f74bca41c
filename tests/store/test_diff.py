import pytest

from pmd.store import diff_runs, open_reader, save_run
from tests.store.runs import RUSH, make_run

# Against 3, 2 and 5 lots of W on M1, M2 and M3: one moves to M2, two leave M3, and V is new.
OTHER_LOTS = """
    part,step,machine,lots,released,pieces,minutes
    W,2,M1,2,0,10,20
    W,2,M2,3,0,15,30
    W,10,M3,3,0,15,7.5
    V,1,M3,4,0,4,4"""


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_lines_are_matched_by_order_and_product(history):
    with open_reader(history) as connection:
        changes = diff_runs(connection, "first", "rush")
    assert changes.throughput_change == 18
    assert list(changes.orders.itertuples(index=False, name=None)) == [
        ("[bold]SO4", "A", "线束厂", 0, 1, 0, 1, 24, 1),
        ("SO2", "B", "Bolt", 5, 5, 2, 1, -6, -1),
    ]
    assert changes.lots.empty


def test_the_default_is_the_last_two_plans_of_the_newest_day(database, pmd):
    tables = RUSH | {"plan_lots": OTHER_LOTS}
    save_run(database, make_run("rush", hour=4, throughput=138.0, tables=tables, cause="rush.csv"))
    status, stdout, _ = pmd("diff", database.parent)
    lines = words(stdout)
    assert status == 0
    assert lines[:4] == [
        "From first for 2026-03-02, made 2026-03-02 02:00 UTC (manual)",
        "To rush for 2026-03-02, made 2026-03-02 04:00 UTC (manual: rush.csv)",
        "Throughput 120.00 -> 138.00 (+18.00, +15.00%)",
        "Lots 4 added, 2 removed, 1 moved to another machine",
    ]
    expected = [
        "Orders gained (1)",
        "[bold]SO4 A 线束厂 0 -> 1 0 -> 1 +24.00",
        "Orders lost (1)",
        "SO2 B Bolt 5 2 -> 1 -6.00",
        "V 1 M3 0 -> 4 +4",
        "W 2 M1 3 -> 2 -1",
        "W 2 M2 2 -> 3 +1",
        "W 10 M3 5 -> 3 -2",
    ]
    assert [line for line in lines if line in expected] == expected


def test_runs_can_be_named_by_the_start_of_their_identifier(history, pmd):
    by_folder = pmd("diff", history.parent, "fi", "over")
    assert by_folder == pmd("diff", "--db", history, "first", "overtime")
    assert "The two plans are the same." in by_folder.stdout


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        ([], "only one plan, tuesday"),
        (["first"], "Name two runs"),
        (["first", "nope"], "no run 'nope'"),
        (["first", ""], "no run ''"),
        (["first", "t"], "2 runs start with 't'"),
    ],
)
def test_one_line_messages(history, pmd, runs, message):
    for place in (["--db", history], [history.parent]):
        status, stdout, stderr = pmd("diff", *place, *runs)
        assert (status, stdout, stderr.count("\n")) == (1, "", 1)
        assert message in stderr
