"""Which input is newer than its plan, as `pmd status` sees it: with or without a service."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date
from pathlib import Path, PurePosixPath
from time import time
from typing import Any

from pmd.domain.errors import InputError, PmdError
from pmd.ingest import load_plant
from pmd.service.config import Service
from pmd.service.state import is_held, service_lock, state_folder
from pmd.service.watch.changes import changed_files
from pmd.service.watch.day_records import DayRecord, DayRecords
from pmd.service.watch.watcher import DayInputs, Watcher
from pmd.settings.file import SETTINGS_FILE
from pmd.store import input_hash, load_inputs
from pmd.store.health import Health

_READING_SECONDS = 120
"""How long before the start of its solve a run may have read its files."""


@dataclass(frozen=True)
class UnplannedInput:
    day: date
    files: list[str]
    seconds: float


def unplanned_input(service: Service, health: Health, day: date | None) -> list[UnplannedInput]:
    """That which has waited longer than a replan takes: of `day`, else of the days that matter."""
    watcher, records = Watcher.of(service), DayRecords(service.folder)
    today, served = service.clock.today(), is_held(service_lock(service.folder))
    was_served = state_folder(service.folder).is_dir()
    newest_day = health.plan["plan_date"] if health.plan else today
    days = [
        each
        for each in watcher.index.days_from(date.min)
        if (each == day if day else each >= today or each == newest_day)
    ]
    found = []
    for each, inputs in watcher.look(days).items():
        record, plan = records.read(each), health.plans_by_day.get(each)
        if _is_accounted_for(record, inputs, has_plan=plan is not None):
            continue
        changes = _changes(service.folder, record, inputs, trust_mtime=not served)
        if was_served and each < today:  # The service leaves past days alone.
            changes = {name: at for name, at in changes.items() if str(each) in name}
        if not record and (plan or not was_served):
            changes = _since_plan(service.folder, changes, plan, health.plan)
        if not changes:
            continue
        # Without a record, an older timestamp may be that of a file that was only saved again.
        since = min(changes.values()) if record else max(changes.values())
        waited = time() - since
        if waited > service.longest_wait(len(days), is_served=served) and not (
            plan and _was_made_from_folder(service, plan, changes)
        ):
            made_at = _made_at(health.plan) if health.plan and not record else 0.0
            names = [name for name, at in changes.items() if at >= min(made_at, since)]
            found.append(UnplannedInput(each, sorted(names), waited))
    return found


def _is_accounted_for(record: DayRecord | None, inputs: DayInputs, *, has_plan: bool) -> bool:
    """It is for the nightly run to call a day's first files late."""
    if record and record.files == inputs.files:
        return record.status == "planned" or (record.status == "incomplete" and not has_plan)
    return bool(inputs.missing) and not has_plan


def _changes(
    folder: Path, record: DayRecord | None, inputs: DayInputs, *, trust_mtime: bool
) -> dict[str, float]:
    """When each file changed that may have. A folder's time stands for a file that left it."""
    if record and record.files != inputs.files:
        names = changed_files(record, inputs.files)
        return {name: _changed_at(folder / name, trust_mtime) for name in names}
    homes = {f"{PurePosixPath(name).parent}/" for name in inputs.files if "/" in name}
    times = {name: _changed_at(folder / name, trust_mtime) for name in [*inputs.files, *homes]}
    if record:  # These very files were refused.
        newest = max(inputs.files, key=times.__getitem__)
        return {newest: times[newest]}
    # A new file moves its folder's time too, and its own says more.
    for name in inputs.files:
        home = f"{PurePosixPath(name).parent}/"
        if home in times and times[home] <= _changed_at(folder / name, trust_mtime=False):
            del times[home]
    return times


def _since_plan(
    folder: Path,
    changes: dict[str, float],
    plan: dict[str, Any] | None,
    newest_plan: dict[str, Any] | None,
) -> dict[str, float]:
    if plan:
        start = _made_at(plan) - plan["solve_seconds"] - _READING_SECONDS
    else:
        start = _made_at(newest_plan) if newest_plan else 0.0
    return {name: at for name, at in changes.items() if _changed_at(folder / name, False) > start}


def _changed_at(path: Path, trust_mtime: bool) -> float:
    """A copy keeps its old mtime, and a running service needs its time to plan it all the same."""
    for place in (path, *path.parents):
        with suppress(OSError):
            status = place.stat()
            return status.st_mtime if trust_mtime else max(status.st_mtime, status.st_ctime)
    return 0.0


def _was_made_from_folder(
    service: Service, plan: dict[str, Any], changes: dict[str, float]
) -> bool:
    if changes.get(SETTINGS_FILE, 0.0) > _made_at(plan):
        return False
    try:
        _, settings = load_inputs(service.database, plan["run_id"])
        plant = load_plant(service.folder, plan["plan_date"], settings)
    except (InputError, PmdError):
        return False
    return bool(input_hash(plant) == plan["input_hash"])


def _made_at(plan: dict[str, Any]) -> float:
    return float(plan["created_at"].replace(tzinfo=UTC).timestamp())
