import pytest

from pmd.store import diff_runs, open_reader, save_run, save_runs
from tests.store.runs import RUSH, make_run

# Against 3, 2 and 5 lots of W on M1, M2 and M3: one moves to M2, two leave M3, and V is new.
OTHER_LOTS = """
    day,item,step,machine,lots
    {day},W,2,M1,2
    {day},W,2,M2,3
    {day},W,10,M3,3
    {day},V,1,M3,4"""


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_lines_are_matched_by_order_and_product(history):
    with open_reader(history) as connection:
        changes = diff_runs(connection, "first", "rush")
    assert changes.value_change == 18
    assert [(x["label"], x["order_id"], x["margin_change"]) for x in changes.lines] == [
        ("slipped", "SO2", -6),
        ("new", "[bold]SO4", 24),
    ]
    assert changes.lots == []


def test_the_default_is_the_last_two_plans_of_the_newest_day(database, pmd):
    tables = RUSH | {"schedule_lots": OTHER_LOTS}
    save_run(database, make_run("rush", hour=4, throughput=138.0, tables=tables, cause="rush.csv"))
    status, stdout, _ = pmd("diff", database.parent)
    lines = words(stdout)
    assert status == 0
    assert lines[:5] == [
        "From first for 2026-03-02, made 2026-03-02 02:00 UTC (manual)",
        "To rush for 2026-03-02, made 2026-03-02 04:00 UTC (manual: rush.csv)",
        "Lines 1 slipped, 1 new",
        "Throughput 120.00 -> 138.00 (+18.00, +15.00%)",
        "Lots 4 added, 2 removed, 1 moved to another machine",
    ]
    expected = [
        "Slipped (1)",
        "SO2 B Bolt 5 2 -> 1 -6.00 machine M2",
        "New (1)",
        "[bold]SO4 A 线束厂 1 1 +24.00",
        "V 1 M3 0 -> 4 +4",
        "W 2 M1 3 -> 2 -1",
        "W 2 M2 2 -> 3 +1",
        "W 10 M3 5 -> 3 -2",
    ]
    assert [line for line in lines if line in expected] == expected


def test_a_run_that_changes_nothing_keeps_the_last_change_in_view(database, pmd):
    assert "only one plan, first" in pmd("diff", database.parent).stderr
    save_run(database, make_run("again", hour=3))
    assert "The two plans are the same." in pmd("diff", database.parent).stdout
    save_runs(database, [make_run(f"rush{n}", hour=n, tables=RUSH) for n in (4, 5, 6)])
    lines = words(pmd("diff", database.parent).stdout)
    assert [line.split()[1] for line in lines[:2]] == ["again", "rush6"]
    assert lines[2:4] == [
        "The last 2 runs changed nothing, so this is the change before.",
        "Lines 1 slipped, 1 new",
    ]


def test_a_days_first_plan_is_compared_with_the_day_before(history, pmd):
    lines = words(pmd("diff", history.parent).stdout)
    assert [line.split()[1] for line in lines[:2]] == ["rush", "tuesday"]
    assert "[bold]SO4 A 线束厂 1 1 2 Mar" in lines[lines.index("Shipped (1)") :]
    earlier = words(pmd("diff", history.parent, "--date", "2026-03-02").stdout)
    assert [line.split()[1] for line in earlier[:2]] == ["first", "rush"]


def test_runs_can_be_named_by_the_start_of_their_identifier(history, pmd):
    by_folder = pmd("diff", history.parent, "tue", "over")
    assert by_folder == pmd("diff", "--db", history, "tuesday", "overtime")
    assert "The two plans are the same." in by_folder.stdout


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        (["--date", "2026-03-09"], "No plan starts on 2026-03-09; try 2026-03-03"),
        (["first", "rush", "--date", "2026-03-02"], "Name two runs"),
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
