"""Plans that are only tried: the latest one, with a planner's edits."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from pmd.domain.errors import InputError
from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.explain import tabulate
from pmd.planning import pipeline
from pmd.planning.earlier_plans import in_erp_names, plan_to_follow
from pmd.planning.pipeline import PlanRequest, Solved, Validated
from pmd.planning.satisfaction.effort import with_solver
from pmd.planning.solving import solution_of, translation_of
from pmd.settings import load_settings
from pmd.store import StoredPlan
from pmd.store.run import Run
from pmd.web.edits import Edit, Files, Pin
from pmd.web.folder import Changes, Fingerprint, refusal, save, stand_in

_MOVE_SECONDS, _EDIT_SECONDS, _OPTIMISING_SECONDS = 0.5, 1.0, 6.0


@dataclass(frozen=True, eq=False)
class Basis:
    """The folder as it was seen, with some edits made to it."""

    fingerprint: Fingerprint
    plant: Plant
    edits: Sequence[Edit] = ()
    changes: Changes = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Draft:
    """To answer sooner, it is not verified until it is applied."""

    basis: Basis
    earlier: StoredPlan
    """The plan that it started from, under the latest plan's identifier."""
    solved: Solved
    result: Result


def with_edits(request: PlanRequest, basis: Basis, edits: Sequence[Edit]) -> Basis:
    """`edits` begin with those of the basis. Pins are quick, as the files are not read again."""
    added, plant = edits[len(basis.edits) :], basis.plant
    with _files_of(request, basis) as files:
        for edit in added:
            edit.write(files)
        if plant.timetable and all(isinstance(edit, Pin) for edit in added):
            plant = reduce(_pinned, added, plant)
        else:
            plant = files.plant()
    return Basis(basis.fingerprint, plant, edits, files.changes)


def drafted(
    request: PlanRequest, latest: StoredPlan, basis: Basis, start: Result | None, *, optimises: bool
) -> Draft:
    """`start` is the plan before the last edit. Raises InputError if that edit cannot hold."""
    settings = load_settings(request.folder, request.overrides)
    earlier = in_erp_names(_as_latest(latest, start), basis.plant) or latest
    previous = plan_to_follow(basis.plant, earlier)
    translation = translation_of(basis.plant, settings, earlier, is_followed=bool(previous))
    last, own = basis.edits[-1], settings.solver

    def searched(seconds: float, change_cost: float = own.change_cost) -> Draft:
        seconds = min(seconds, own.time_limit or seconds)
        brief = with_solver(settings, time_limit=seconds, iterations=None, change_cost=change_cost)
        solution = solution_of(translation, brief, previous, None, None)
        result = tabulate(translation, solution, brief.solver, None)
        return Draft(basis, earlier, Solved(translation, solution, brief, latest.run_id), result)

    if optimises:
        return searched(_OPTIMISING_SECONDS, change_cost=0.0)
    if not isinstance(last, Pin):
        return searched(_EDIT_SECONDS)
    draft = searched(_MOVE_SECONDS)
    if reason := _why_dropped(last, draft.result):
        raise _impossible(last, reason, draft.result.operations)
    return draft


def verified(request: PlanRequest, draft: Draft) -> Run:
    """Against what the reader makes of its files, as the next run will see them."""
    with _files_of(request, draft.basis) as files:
        validated = Validated(files.plant(), draft.solved.settings)
    translation, _ = pipeline.prepare(request, validated, draft.earlier)
    return pipeline.verify(request, replace(draft.solved, translation=translation))


@contextmanager
def _files_of(request: PlanRequest, basis: Basis) -> Iterator[Files]:
    settings = load_settings(request.folder, request.overrides)
    with stand_in(request.folder) as folder:
        save(folder, basis.changes)
        yield Files(folder, basis.plant.day, settings, dict(basis.changes))


def _pinned(plant: Plant, pin: Any) -> Plant:
    pins = plant.pins
    others = pins[(pins["work_order"] != pin.work_order) | (pins["step"] != pin.step)]
    others = others.assign(row=np.arange(len(others)) + 2)
    row = pin.model_dump(exclude={"kind"}) | {"file": "pins.csv", "row": len(others) + 2}
    added = pd.DataFrame([row] * bool(pin.machine or pin.starts_at), columns=pins.columns)
    return replace(plant, pins=pd.concat([others, added.astype(pins.dtypes)], ignore_index=True))


def with_last_order_named(plan: Result, order_id: str) -> Result:
    """A quote's plan, for the order that the quote has become."""
    names = {"order_id": {plan.promises["order_id"].iloc[-1]: order_id}}
    tables: Any = {x: getattr(plan, x).replace(names) for x in ("promises", "schedule_shipments")}
    return replace(plan, **tables)


def _as_latest(latest: StoredPlan, start: Result | None) -> StoredPlan:
    """With no hashes, it is never taken for a plan that may simply stand."""
    names = [x.name for x in fields(latest) if isinstance(getattr(latest, x.name), pd.DataFrame)]
    tables = {name: getattr(start, name) for name in [*names, "plan_date"] if start}
    return replace(latest, **tables, input_hash="", table_hashes={})


def _why_dropped(pin: Pin, result: Result) -> str:
    """A nightly run drops such a pin and goes on, but here the planner can still choose again."""
    dropped = f"the pin on step {pin.step} of {pin.work_order} is dropped: "
    messages = (str(x) for x in result.input_issues["message"] if x.startswith(dropped))
    return next(messages, "").removeprefix(dropped)


def _impossible(pin: Pin, reason: str, operations: pd.DataFrame) -> InputError:
    steps: Any = operations[operations["work_order"] == pin.work_order].to_dict("records")
    for before, step in zip([None, *steps], steps, strict=False):
        if step["step"] == pin.step and reason.startswith("it cannot start"):
            if before and pin.starts_at and before["ends_at"] > pin.starts_at:
                reason += f", as step {before['step']} ends at {before['ends_at']:%Y-%m-%d %H:%M}"
            elif pd.notna(step["waited_for"]):
                reason += f", as it waits for {step['waited_for']}"
            else:
                reason += ", as it needs its pieces, its setup and an open machine first"
    return refusal(f"Step {pin.step} of {pin.work_order} cannot go there: {reason}")
