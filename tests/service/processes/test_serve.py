"""`pmd serve` as its users run it."""

import itertools
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from datetime import datetime, timedelta
from uuid import uuid4

import httpx
import psutil
import pytest
from prefect.settings import PREFECT_API_URL, temporary_settings

from pmd.service.config import Service
from pmd.service.processes.server import NO_BLOCKS
from pmd.service.processes.start import sole_service
from pmd.service.schedule.nightly_due import set_nightly_due
from tests.plants import DAY, write_plant
from tests.prefect_history import manual_run, runs_of
from tests.prefect_server import HOME, api_client, copy_of_shared_history
from tests.service_support import (
    RUSH,
    SECRET,
    TODAY,
    ZONE,
    rows,
    settings_text,
    wait_for,
    write_day,
    write_service,
)

SHARING, OWN = "sharing-plant", "own-plant"


class Served:
    def __init__(self, folder, log, *options, **environment):
        self.log = log
        inherited = {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "pmd", "serve", folder, *map(str, options)],
                env=inherited | environment,
                cwd=log.parent,
                stdout=output,
                stderr=output,
            )

    def said(self):
        return self.log.read_text()

    def until(self, condition):
        def check():
            assert self.process.poll() is None, self.said()
            return condition()

        return wait_for(check, self.said)

    def until_said(self, pattern, times=1):
        return self.until(lambda: re.findall(pattern, self.said())[times - 1 :])[0]

    def children(self, word=""):
        found = []
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                found += [child] * (word in " ".join(child.cmdline()))
        return found

    def stop(self, how):
        """Returns the exit status, once every process of the service has gone."""
        children = self.children()
        self.process.send_signal(how)
        status = self.process.wait(timeout=120)
        wait_for(lambda: not any(map(is_alive, children)))
        return status


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "plant"


@pytest.fixture
def start(folder, tmp_path):
    with ExitStack() as stack:

        def start(*options, **environment):
            served = Served(folder, tmp_path / "serve.log", *options, **environment)
            stack.callback(served.process.wait)
            stack.callback(served.process.kill)
            return served

        yield start


def test_a_working_day_on_an_existing_server(start, folder, prefect_url, prefect_api, webhook):
    """A burst of rush orders, a server that loses its deployments, and another system's event."""
    write_service(folder, settle_seconds=2, webhook=webhook)
    served = start("--name", SHARING, PREFECT_API_URL=prefect_url)

    def replans_ended(count):
        def look():
            runs = runs_of(prefect_api, SHARING, "pmd-replan")
            ended = [run for run in runs if run["state_type"] in ("COMPLETED", "FAILED")]
            return len(ended) >= count and ended

        return served.until(look)

    replans_ended(1)
    assert [row["throughput"] for row in rows(folder)] == [124]

    served.process.send_signal(signal.SIGSTOP)  # Or it may mend one before the other is lost.
    for deployment in prefect_api.post("/deployments/filter").json():
        if deployment["name"] == SHARING:
            prefect_api.delete(f"/deployments/{deployment['id']}")
    served.process.send_signal(signal.SIGCONT)
    burst = [f"orders/{TODAY}_burst{number}.csv" for number in range(2)]
    for number, name in enumerate(burst):
        (folder / name).write_text(RUSH.replace("RUSH,A,2", f"BURST{number},A,1"))
    served.until_said("has lost the deployment")
    replans_ended(1)
    first, rush = rows(folder)
    assert (rush["throughput"], rush["trigger"]) == (138, "replan")
    assert (rush["cause"], rush["previous_run_id"]) == (", ".join(burst), first["run_id"])

    event, resource = served.until_said(r"Event: (\S+), resource id (\S+)")
    body = [{"event": event, "resource": {"prefect.resource.id": resource}, **stamp()}]
    prefect_api.post("/events", json=body)
    assert replans_ended(2)[-1]["state_type"] == "COMPLETED"

    assert served.stop(signal.SIGINT) == 0
    assert len(rows(folder)) == 2
    assert webhook.events() == ["plan", "down", "up", "plan"]
    assert "Traceback" not in served.said()
    kept = [served.log, *folder.rglob("*"), *HOME.rglob("*")]
    holders = [path for path in kept if path.is_file() and SECRET.encode() in path.read_bytes()]
    assert holders == [folder / "pmd.toml"]


def stamp():
    return {"id": str(uuid4()), "occurred": datetime.now(ZONE).isoformat()}


@pytest.fixture
def home(tmp_path):
    copy_of_shared_history(tmp_path / "home/pmd" / OWN)
    return tmp_path / "home"


def test_its_own_server_through_a_schedule_a_kill_and_a_restart(start, folder, home, webhook):
    write_service(folder, DAY, webhook=webhook)
    login = {
        "PREFECT_HOME": str(home),
        "PREFECT_SERVER_API_AUTH_STRING": f"me:{SECRET}",
        **NO_BLOCKS,
    }
    served = start("--name", OWN, "--port", 0, **login)
    address = httpx.URL(served.until_said(r"Prefect UI: (\S+)"))
    api = api_client(f"{address}/api", auth=("me", SECRET))
    served.until_said("Next nightly run")
    assert f"no orders for today or later (the newest are for {DAY})" in served.said()
    assert "<html" in httpx.get(address, follow_redirects=True, timeout=60).text
    assert httpx.post(f"{address}/api/flows/filter", timeout=60).status_code == 401
    page = served.until_said(r"Planning page: (\S+)")
    assert [httpx.get(page, auth=x).status_code for x in (None, ("me", SECRET))] == [401, 200]
    sockets = served.children("server_process")[0].net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}

    # The schedule fires, and its run waits for the day's files.
    for attempt in itertools.count(1):
        soon = datetime.now(ZONE) + timedelta(seconds=5 * attempt)
        schedule = f'time = "{soon:%H:%M:%S}"'
        (folder / "pmd.toml").write_text(settings_text(schedule=schedule, webhook=webhook))
        if served.until_said(r"Next nightly run: .* for (\S+)\.", attempt + 1) == str(TODAY):
            break  # Else the machine was too busy to read the time before it had passed.
    served.until_said(f"{TODAY}: waiting up to 120 minutes")

    served.stop(signal.SIGKILL)
    write_day(folder, TODAY)
    served = start("--name", OWN, "--port", address.port, **login)

    def nightly_states():
        return [run["state_type"] for run in runs_of(api, OWN, "pmd-nightly")]

    served.until_said("Next nightly run")
    assert served.said().count("Catching up") == 1
    served.until(lambda: nightly_states() == ["CRASHED", "COMPLETED"])
    assert [row["throughput"] for row in rows(folder) if row["trigger"] == "schedule"] == [124]

    command = [sys.executable, "-m", "pmd", "plan", folder]
    subprocess.run(command, env=os.environ | login, cwd=home, capture_output=True, check=True)
    assert manual_run(api, folder)["state_type"] == "COMPLETED"
    triggers = api.post("/automations/filter").json()
    assert sum(f"pmd.plant.{OWN}" in str(each["trigger"]) for each in triggers) == 1

    assert served.stop(signal.SIGTERM) == 0
    assert "Traceback" not in served.said()
    assert SECRET not in served.said()
    api.close()


@pytest.fixture
def serve(pmd, folder):
    """For a service that does not get as far as starting."""
    write_plant(folder)
    with temporary_settings({PREFECT_API_URL: None}):
        yield lambda *options: pmd("serve", folder, *options)


def test_a_port_in_use_is_named(serve):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = serve("--port", port)
    assert done.status == 1
    assert f"Cannot listen on 127.0.0.1, port {port}: Address already in use" in done.stderr


def test_a_folder_has_one_service(serve, folder):
    with sole_service(Service.load(folder, folder / "plans.duckdb")):
        done = serve("--port", 0)
    assert done.status == 1
    assert "already running" in done.stderr


def test_a_file_that_is_no_database_is_refused_at_the_start(serve, folder):
    done = serve("--port", 0, "--db", folder / "products.csv")
    assert done.status == 1
    assert "products.csv" in done.stderr


def test_a_service_that_can_no_longer_start_says_so_once(serve, folder, webhook):
    write_service(folder, webhook=webhook)
    broken = ["--port", 0, "--db", folder / "products.csv"]
    assert (serve(*broken).status, webhook.events()) == (1, [])
    set_nightly_due(folder, datetime.now(ZONE))  # As an earlier start leaves it.
    assert [serve(*broken).status for _ in range(2)] == [1, 1]
    assert webhook.events() == ["down"]


def test_any_address_but_loopback_needs_a_password(serve):
    done = serve("--host", "plant.invalid")
    assert done.status == 1
    assert "PREFECT_SERVER_API_AUTH_STRING" in done.stderr


def test_bad_settings_or_a_missing_folder_are_refused_at_the_start(serve, pmd, folder):
    (folder / "pmd.toml").write_text('[schedule]\ntime = "noon"\n')
    assert serve("--port", 0).status == 2
    assert pmd("serve", folder / "absent", "--port", 0).status == 2
    assert not (folder / "absent").exists()
