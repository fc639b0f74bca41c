import json
import socket

import pytest
from prefect.settings import PREFECT_API_URL, temporary_settings

from pmd.flows import plan_flow, run_plan
from pmd.planning.pipeline import PlanRequest
from tests.plants import DAY, write_plant
from tests.prefect_history import artifacts, finished_tasks, manual_run
from tests.service_support import SECRET, UNKNOWN_PRODUCT, rows


def test_a_plan_is_five_tasks_and_a_summary(pmd, prefect_api, tmp_path):
    done = pmd("plan", write_plant(tmp_path), "--solver", "exact", "--json")
    assert (done.status, done.stderr) == (0, "")
    row = json.loads(done.stdout)
    assert (row["throughput"], row["solver"]) == (124, "exact")
    run = manual_run(prefect_api, tmp_path)
    assert run["state_type"] == "COMPLETED"
    steps = [task["name"] for task in finished_tasks(prefect_api, run["id"], 5)]
    assert steps == ["ingest", "validate", "solve", "verify", "store"]
    summary = artifacts(prefect_api, run["id"])["pmd-summary"]
    assert all(text in summary for text in (str(DAY), "124.00", row["run_id"], "machine M1"))


def test_a_refusal_is_a_failed_run_with_its_causes(pmd, prefect_api, tmp_path):
    folder = write_plant(tmp_path, orders=UNKNOWN_PRODUCT + "SO9,A,many\n")
    done = pmd("plan", folder)
    assert done == pmd("plan", folder, "--direct")
    assert done.status == 2
    assert not (folder / "plans.duckdb").exists()
    run = manual_run(prefect_api, folder)
    assert run["state_type"] == "FAILED"
    causes = artifacts(prefect_api, run["id"])["pmd-failure"]
    assert f"| orders/{DAY}.csv | 2 | product |" in causes
    assert f"| orders/{DAY}.csv | 3 | quantity |" in causes


def test_ctrl_c_stores_nothing_and_leaves_no_run_running(prefect_api, tmp_path, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("pmd.planning.pipeline.solution_of", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run_plan(PlanRequest(write_plant(tmp_path)))
    assert manual_run(prefect_api, tmp_path)["state_type"] == "CRASHED"
    assert rows(tmp_path) == []


def test_the_flow_can_be_called_from_other_flows(prefect_api, tmp_path):
    row = plan_flow(str(write_plant(tmp_path)), str(DAY), settings={"solver": {"name": "exact"}})
    assert [run["run_id"] for run in rows(tmp_path)] == [row["run_id"]]


def test_an_unreachable_server_is_one_line_without_its_password(pmd, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}/api"
        with temporary_settings({PREFECT_API_URL: f"http://me:{SECRET}@{address}"}):
            done = pmd("plan", write_plant(tmp_path))
    assert (done.status, done.stdout) == (1, "")
    assert done.stderr.startswith(f"error: No Prefect server answers at http://{address}.")
    assert done.stderr.count("\n") == 1
