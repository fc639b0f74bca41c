"""One run, from a plant folder to a stored plan, in five steps that the flow wraps as tasks."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from pmd import ingest as reader
from pmd.domain.errors import InputError, Issue
from pmd.domain.folder import default_database
from pmd.domain.plant import Plant
from pmd.ingest.tables.emptied import emptied_since
from pmd.ingest.tables.makeable import cautions
from pmd.model import Solution
from pmd.planning.earlier_plans import in_erp_names, plan_to_follow, stock_counted_twice
from pmd.planning.solving import (
    Notify,
    Progress,
    plan_plant,
    result_of,
    solution_of,
    translation_of,
)
from pmd.release import note_returns
from pmd.settings import Settings, load_settings
from pmd.solvers.runtime.background import impatient
from pmd.store import Receipt, StoredPlan, planning_lock, previous_plan, save_run
from pmd.store.run import Run, Trigger
from pmd.translate import Translation

__all__ = [
    "Ingested",
    "Outcome",
    "PlanRequest",
    "Solved",
    "Validated",
    "ingest",
    "plan_plant",
    "prepare",
    "queued",
    "result_of",
    "run_direct",
    "solve",
    "store",
    "validate",
    "verify",
]


@dataclass(frozen=True)
class PlanRequest:
    folder: Path
    day: date | None = None
    """Default: the newest with an orders file."""
    database: Path | None = None
    overrides: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    """Settings by section, which replace those of pmd.toml."""
    fresh: bool = False
    """Ignore earlier plans."""
    trigger: Trigger = "manual"
    cause: str | None = None

    @property
    def database_path(self) -> Path:
        return self.database or default_database(self.folder)


@dataclass(frozen=True, eq=False)
class Ingested:
    raw: reader.RawPlant
    settings: Settings


@dataclass(frozen=True, eq=False)
class Validated:
    plant: Plant
    settings: Settings


class Prepared(NamedTuple):
    translation: Translation
    previous: StoredPlan | None


@dataclass(frozen=True, eq=False)
class Solved:
    translation: Translation
    solution: Solution
    settings: Settings
    previous_run_id: str | None


class Outcome(NamedTuple):
    run: Run
    receipt: Receipt


def run_direct(
    request: PlanRequest, progress: Progress | None = None, notify: Notify | None = None
) -> Outcome:
    with queued(request):
        solved = solve(request, validate(ingest(request)), progress, notify)
        return store(request, verify(request, solved))


@contextmanager
def queued(request: PlanRequest) -> Iterator[None]:
    """Held around all five steps, so that a run sees the input and the plan of the one before."""
    if not request.folder.is_dir():  # Taking the lock would create it.
        message = "there is no such plant folder; `pmd init FOLDER` writes one to start from"
        raise InputError([Issue("error", str(request.folder), message)])
    with planning_lock(request.database_path):
        yield


def ingest(request: PlanRequest) -> Ingested:
    settings = load_settings(request.folder, request.overrides)
    return Ingested(reader.read_folder(request.folder, request.day, settings), settings)


def validate(ingested: Ingested) -> Validated:
    return Validated(reader.validate(ingested.raw, ingested.settings), ingested.settings)


def from_now_on(validated: Validated, now: datetime) -> Validated:
    """Today's timetable plans nothing in the past. A plan by days has no clock."""
    plant, settings = validated.plant, validated.settings
    if not plant.timetable or now.date() != plant.day:
        return validated
    horizon = settings.horizon.model_copy(update={"now": max(now, plant.now or now)})
    settings = settings.model_copy(update={"horizon": horizon})
    return Validated(replace(plant, now=horizon.now), settings)


def prepare(
    request: PlanRequest, validated: Validated, latest: StoredPlan | None = None
) -> Prepared:
    """The first half of `solve`. Its plant has the warnings that come of earlier runs too."""
    plant, database = validated.plant, request.database_path
    latest = in_erp_names(latest or previous_plan(database, plant.day, or_earlier=True), plant)
    warnings = emptied_since(plant, latest.input_rows) if latest else []
    warnings += stock_counted_twice(request.folder, database, plant, latest)
    plant = replace(plant, issues=(*plant.issues, *warnings, *cautions(plant)))
    followed = None if request.fresh else plan_to_follow(plant, latest)
    translation = translation_of(plant, validated.settings, latest, is_followed=bool(followed))
    return Prepared(translation, followed)


def solve(
    request: PlanRequest,
    validated: Validated,
    progress: Progress | None = None,
    notify: Notify | None = None,
) -> Solved:
    settings = validated.settings
    translation, previous = prepare(request, validated)
    with impatient(settings.solver):
        solution = solution_of(translation, settings, previous, progress, notify)
    return Solved(translation, solution, settings, previous.run_id if previous else None)


def verify(request: PlanRequest, solved: Solved) -> Run:
    return Run(
        result_of(solved.translation, solved.solution, solved.settings),
        solved.translation.plant,
        solved.settings,
        trigger=request.trigger,
        cause=request.cause,
        previous_run_id=solved.previous_run_id,
    )


def store(request: PlanRequest, run: Run) -> Outcome:
    note_returns(request.folder, run.plant.brought_back, run.plant.day)
    return Outcome(run, save_run(request.database_path, run))
