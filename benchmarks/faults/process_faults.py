"""Blows to the service's processes and its server. Each returns whether it found its mark."""

import time
from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import Literal, NamedTuple

import httpx
import psutil

from benchmarks.faults.rig import NAME, Rig


class Blow(NamedTuple):
    name: str
    strike: Callable[[Rig], bool]
    alert: str | None
    """The event that has to follow."""
    moments: tuple[Literal["waiting", "running", "storing", "publishing"], ...]


def wait_for_moment(rig: Rig, blow: Blow, rng: Random, is_over: Callable[[], bool]) -> None:
    """A seeded while after a seeded stage of the replan, unless that ends before."""
    spool = rig.plant.folder / "plans.duckdb.pmd"
    moments: dict[str, tuple[Callable[[], object], float, float]] = {
        "waiting": (lambda: True, 0.1, 2.0),
        "running": (lambda: rig.process("run"), 0.1, 4.0),
        "storing": (lambda: any(spool.glob("scratch-*")), 0.01, 0.6),
        "publishing": (lambda: any(spool.glob("*.run")), 0.005, 0.3),
    }
    has_come, pause, longest_delay = moments[rng.choice(blow.moments)]
    delay = rng.uniform(0, longest_delay)
    rig.until(lambda: has_come() or is_over(), "the moment to strike", pause)
    time.sleep(delay)


def _signal(role: Literal["server", "runner", "run"], how: str) -> Callable[[Rig], bool]:
    def strike(rig: Rig) -> bool:
        with suppress(psutil.NoSuchProcess):
            if process := rig.process(role):
                getattr(process, how)()
                return True
        return False

    return strike


def _kill_service(rig: Rig) -> bool:
    """And start it again, as systemd would."""
    processes = rig.processes()
    rig.service.kill()
    rig.service.wait()
    rig.start()
    rig.until(lambda: not any(map(_is_alive, processes)), "the killed service's children to end")
    return True


def _is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


def _lose_server_database(rig: Rig) -> bool:
    for file in (rig.home / "pmd" / NAME).glob("prefect.db*"):
        file.unlink(missing_ok=True)
    return _signal("server", "kill")(rig)


def _kill_upgrade(rig: Rig) -> bool:
    """The upgrade is the first part of publishing a run, whose file goes when all is done."""
    return _signal("run", "kill")(rig) and any(rig.plant.folder.glob("plans.duckdb.pmd/*.run"))


def _through_api(damage: Callable[[Rig], None]) -> Callable[[Rig], bool]:
    def strike(rig: Rig) -> bool:
        with suppress(httpx.HTTPError):  # The server's disk is full.
            damage(rig)
            return True
        return False

    return strike


def _delete_deployments(rig: Rig) -> None:
    for deployment in rig.api("POST", "/deployments/filter"):
        rig.api("DELETE", f"/deployments/{deployment['id']}")


def _pause_schedule(rig: Rig) -> None:
    nightly = rig.api("GET", f"/deployments/name/pmd-nightly/{NAME}")
    schedule = f"/deployments/{nightly['id']}/schedules/{nightly['schedules'][0]['id']}"
    rig.api("PATCH", schedule, {"active": False})


def _delete_trigger(rig: Rig) -> None:
    for automation in rig.api("POST", "/automations/filter"):
        rig.api("DELETE", f"/automations/{automation['id']}")


KILL_DURING_UPGRADE = Blow("kill during the format upgrade", _kill_upgrade, None, ("publishing",))
KILL_RUN = Blow("run killed", _signal("run", "kill"), None, ("running", "storing"))
KILL_SERVER = Blow(
    "server killed", _signal("server", "kill"), "down", ("waiting", "running", "storing")
)
KILL_SERVICE = Blow("service killed", _kill_service, None, ("waiting", "running", "storing"))
PROCESS_FAULTS = [
    KILL_SERVICE,
    KILL_RUN,
    KILL_SERVER,
    KILL_DURING_UPGRADE,
    Blow("runner killed", _signal("runner", "kill"), "down", ("waiting", "running", "storing")),
    Blow("server hangs", _signal("server", "suspend"), "down", ("waiting", "running")),
    Blow("server loses its database", _lose_server_database, "down", ("waiting", "running")),
    Blow("deployments deleted", _through_api(_delete_deployments), "down", ("waiting",)),
    Blow("schedule paused", _through_api(_pause_schedule), "down", ("waiting", "running")),
    Blow("trigger deleted", _through_api(_delete_trigger), "down", ("waiting",)),
]
