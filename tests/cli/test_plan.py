import json
import os
import select
import signal
import subprocess
import sys
from dataclasses import replace

import duckdb
import pytest

import pmd.planning.solving as decisions
from benchmarks.plants import make
from pmd.model.netting import with_assembly
from tests.plants import write_plant

QUICK = ("--direct", "--solver", "exact")


def query(folder, sql):
    with duckdb.connect(folder / "plans.duckdb", read_only=True) as connection:
        return connection.sql(sql).fetchall()


def words(text):
    return " ".join(text.split())


def test_the_summary_says_what_is_made_and_why_a_line_is_short(pmd, tmp_path):
    status, stdout, stderr = pmd("plan", write_plant(tmp_path), *QUICK)
    assert (status, stderr) == (0, "")
    for said in (
        "Throughput 124.00 Gap 0.00%",
        "1 of 2 filled, 1 in part, 0 not at all",
        "proven optimal",
        "A 10 10 100.00",
        "M1 32 34 94.1%",
        "SO2 B 4 of 5 6.00 machine M1",
    ):
        assert said in words(stdout)
    assert query(tmp_path, "select throughput from latest_runs") == [(124,)]


def test_json_is_the_runs_row_alone_and_options_win_over_the_file(pmd, tmp_path):
    settings = "[solver]\nseed = 5\nname = 'swarm'"
    folder = write_plant(tmp_path, settings=settings, orders="order_id,product,quantity\n")
    status, stdout, stderr = pmd("plan", folder, *QUICK, "--json")
    row = json.loads(stdout)
    assert (status, row["solver"], row["seed"], row["throughput"]) == (0, "exact", 5, 0)
    assert "warning: there are no open order lines" in stderr


def test_a_second_run_follows_the_first_unless_it_is_fresh(pmd, tmp_path):
    folder = write_plant(tmp_path)
    first, second, fresh = (
        json.loads(pmd("plan", folder, *QUICK, "--json", *more).stdout)
        for more in ([], [], ["--fresh"])
    )
    assert second["previous_run_id"] == first["run_id"]
    assert first["previous_run_id"] is fresh["previous_run_id"] is None


def test_released_lots_that_do_not_fit_are_refused_by_name(pmd, tmp_path):
    folder = write_plant(
        tmp_path,
        routings="part,step,machine,minutes_per_lot\nW,1,M1,1\nW,2,press,5\n",
        capacity="machine,minutes\nM1,34\npress,19\n",
        released="part,step,machine,lots\nW,1,M1,4\n",
    )
    status, stdout, stderr = pmd("plan", folder, *QUICK)
    assert (status, stdout) == (2, "")
    assert "released/2026-03-02.csv" in stderr and "press" in stderr and "M1" not in stderr
    assert not (folder / "plans.duckdb").exists()


def test_a_missing_folder_is_refused_and_not_created(pmd, tmp_path):
    status, _, stderr = pmd("plan", tmp_path / "nowhere", *QUICK)
    assert status == 2 and "no such plant folder" in stderr
    assert not list(tmp_path.iterdir())


def test_a_plan_that_fails_verification_is_not_stored(pmd, tmp_path, monkeypatch):
    solve = decisions.solve_for_satisfaction

    def overload(*arguments, **keywords):
        solution = solve(*arguments, **keywords)
        return replace(
            solution,
            plan=with_assembly(arguments[0], solution.plan.lots + 3, solution.plan.shipments),
        )

    monkeypatch.setattr(decisions, "solve_for_satisfaction", overload)
    status, _, stderr = pmd("plan", write_plant(tmp_path), *QUICK)
    assert status == 1 and "machine M1 is loaded 35 of 34 minutes" in stderr
    assert not (tmp_path / "plans.duckdb").exists()


@pytest.mark.parametrize(
    ("option", "value", "advice"),
    [
        ("--date", "2026-02-30", "YYYY-MM-DD"),
        ("--date", "20260302", "YYYY-MM-DD"),
        ("--time-limit", "0", "seconds above 0"),
        ("--time-limit", "nan", "seconds above 0"),
        ("--time-limit", "10s", "seconds above 0"),
        ("--iterations", "0", "whole number from 1"),
        ("--seed", "-1", "whole number from 0"),
        ("--seed", "9" * 19, "whole number from 0"),
        ("--threads", "1.5", "whole number from 1"),
        ("--give-up", "101", "from 0 to 100"),
        ("--solver", "best", "paper-ga"),
        ("--policy", "fair", "throughput"),
    ],
)
def test_a_bad_option_says_what_would_be_right(pmd, tmp_path, option, value, advice):
    status, _, stderr = pmd("plan", tmp_path, option, value)
    assert status == 2 and option in stderr and advice in stderr


def test_on_a_terminal_progress_shows_and_ctrl_c_stores_nothing(tmp_path):
    pty = pytest.importorskip("pty")
    make("shop", 1, tmp_path)
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "pmd", "plan", tmp_path, "--direct", "--time-limit", "600"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "100"},
        # A test run in the background would hand down its ignoring of Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            shown = read_until(screen, b"best so far", process)
            process.send_signal(signal.SIGINT)
            shown += read_until(screen, b"Stopped.", process)
            assert process.wait(120) == 130
            assert process.stdout.read() == b""
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    assert b"Traceback" not in shown
    assert not (tmp_path / "plans.duckdb").exists()


def read_until(screen, text, process):
    shown = b""
    while text not in shown:
        has_ended = process.poll() is not None
        if select.select([screen], [], [], 1)[0]:
            shown += os.read(screen, 65536)
        else:
            assert not has_ended, shown
    return shown


def test_a_plan_names_what_can_never_be_made_and_what_days_ignore(pmd, tmp_path):
    routings = "part,step,machine,minutes_per_lot\nW,1,M1,1\nW,2,M1,40\n"
    status, _, stderr = pmd("plan", write_plant(tmp_path, routings=routings), *QUICK)
    assert status == 0
    assert stderr.count('"A" is ordered, and can never be made') == 1
    assert stderr.count("ignores the order of work within a day") == 1
