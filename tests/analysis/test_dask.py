"""A real two-worker Dask cluster and a real Prefect server, both on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster

from benchmarks.plants import make
from pmd.analysis.jobs import cluster as clusters
from pmd.analysis.jobs.job import Job
from pmd.settings import Settings
from pmd.translate import translate
from tests.plants import make_plant, write_plant
from tests.prefect_server import prefect_api  # noqa: F401

REPEATABLE = ("--solver", "swarm", "--iterations", 1, "--json")
CAPACITY = "machine,minutes\nM1,34\nM2,{}\nM3,{}\n"
# Three released lots of 2 minutes have yet to pass M2 or M3. Only the solver finds that 3 minutes
# on each are too few, so its error has to travel back from the worker.
UNFIT_RELEASES = {
    "parts": "part,lot_size\nW,1\nV,1\nU,1\n",
    "routings": "part,step,machine,minutes_per_lot\n"
    + "".join(f"{part},1,M1,1\n{part},2,M2,2\n{part},2,M3,2\n" for part in "WVU"),
    "released": "part,step,machine,lots\nW,1,M1,1\nV,1,M1,1\nU,1,M1,1\n",
}
PLANS = """
    SELECT plan_date, cause, seed, throughput,
        (SELECT list(planned ORDER BY order_id) FROM plan_orders WHERE run_id = runs.run_id),
        (SELECT list((part, step, machine, lots) ORDER BY part, step, machine)
            FROM plan_lots WHERE run_id = runs.run_id)
    FROM runs ORDER BY created_at
"""


def loopback_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",  # None would open the scheduler's HTTP port to all.
        scheduler_kwargs={"dashboard": False},
    )


@pytest.fixture(scope="module")
def dask():
    with loopback_cluster(2) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    """Too large for one iteration to prove, so that every step of a comparison is taken."""
    folder = tmp_path_factory.mktemp("plant")
    make("paper", 1, folder)
    return folder


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def task_states(api, subject):
    body = {"flow_runs": {"name": {"any_": [subject]}}}
    tasks = api.post("/task_runs/filter", json=body).json()
    return {task["name"]: task["state_type"] for task in tasks}


def first_machine(plant):
    return next((plant / "capacity").iterdir()).read_text().splitlines()[1].split(",")[0]


@pytest.mark.usefixtures("prefect_api")
def test_the_cluster_gives_the_plans_of_a_local_run(pmd, query, dask, plant, tmp_path):
    commands = [
        ("plan", "--seeds", 2),
        ("whatif", "--capacity", f"{first_machine(plant)}=+200"),
        ("frontier", "--effort", 2),
        ("replay", "--from", "2026-03-02", "--to", "2026-03-02", "--seed", 9),
    ]
    places = {"here": ["--direct"], "there": ["--dask", dask.scheduler.address]}
    for place, where in places.items():
        for name, *options in commands:
            done = pmd(name, plant, *options, *REPEATABLE, "--db", tmp_path / place, *where)
            assert done.status == 0, done.stderr
    here, there = (query(tmp_path / place, PLANS) for place in places)
    assert len(here) >= len(commands)
    assert here == there


def test_a_killed_worker_costs_no_result(pmd, query, dask, plant, tmp_path, prefect_api):  # noqa: F811
    file = tmp_path / "ideas.toml"
    file.write_text("".join(f'[{n}]\ncapacity="{first_machine(plant)}=+{n}00"\n' for n in (1, 2)))
    command = ("whatif", plant, "--scenarios", file, *REPEATABLE, "--db")
    process_of = dask.run(os.getpid)

    def kill_a_busy_worker():
        busy = wait_for(lambda: [worker for worker, jobs in dask.processing().items() if jobs])
        os.kill(process_of[busy[0]], signal.SIGKILL)

    with ThreadPoolExecutor() as pool:
        killed = pool.submit(kill_a_busy_worker)
        done = pmd(*command, tmp_path / "there", "--dask", dask.scheduler.address)
        killed.result()
    assert (done.status, len(json.loads(done.stdout))) == (0, 2)
    pmd(*command, tmp_path / "here", "--direct")
    assert query(tmp_path / "there", PLANS) == query(tmp_path / "here", PLANS)
    dask.wait_for_workers(2)


@pytest.mark.parametrize("place", ["here", "workers", "workers on other machines"])
def test_each_day_is_a_prefect_task(pmd, dask, tmp_path, prefect_api, monkeypatch, place):  # noqa: F811
    folder = write_plant(tmp_path / place, "2026-03-02", capacity=CAPACITY.format(99, 99))
    write_plant(folder, "2026-03-03", capacity=CAPACITY.format(3, 3), **UNFIT_RELEASES)
    where = [] if place == "here" else ["--dask", dask.scheduler.address]
    if place == "workers on other machines":
        monkeypatch.setattr(socket, "gethostname", lambda: "coordinator")
    done = pmd("replay", folder, "--from", "2026-03-02", "--to", "2026-03-03", *where)
    assert (done.status, "124.00" in done.stdout, "released lots" in done.stderr) == (2, True, True)
    expected = {"2026-03-02": "COMPLETED", "2026-03-03": "FAILED"}
    wait_for(lambda: task_states(prefect_api, place) == expected)


def test_direct_imports_no_prefect_even_on_dask(dask, tmp_path):
    command = ["frontier", str(write_plant(tmp_path)), "--direct", "--dask", dask.scheduler.address]
    script = f"import sys, pmd.cli; sys.exit(pmd.cli.main({command}) or 'prefect' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_a_worker_gets_one_thread_and_no_secret():
    settings = Settings(alerts={"webhook": "http://127.0.0.1/secret"})
    job = clusters.for_worker(Job("", translate(make_plant()).problem, settings))
    assert (job.settings.solver.threads, job.settings.alerts.webhook) == (1, None)


@pytest.fixture
def error_of(pmd, tmp_path, monkeypatch):
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 1)
    monkeypatch.setattr(clusters, "FIRST_WORKER_SECONDS", 0.1)

    def run(address):
        done = pmd("frontier", write_plant(tmp_path), "--dask", address)
        assert (done.status, done.stdout, done.stderr.count("\n")) == (1, "", 1)
        assert not (tmp_path / "plans.duckdb").exists()
        return done.stderr

    return run


def test_an_unreachable_scheduler_gets_one_line(error_of):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert f"No Dask scheduler answers at {address}" in error_of(address)
    assert "No Dask scheduler answers" in error_of("nonsense://")


def test_a_cluster_with_no_workers_gets_one_line(error_of, monkeypatch):
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 60)
    with loopback_cluster(0) as cluster:
        assert "has no workers" in error_of(cluster.scheduler_address)


def test_a_missing_extra_is_named(error_of, monkeypatch):
    monkeypatch.setitem(sys.modules, "prefect_dask", None)
    assert "needs the dask extra" in error_of("nonsense://")
