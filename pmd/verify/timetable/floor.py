"""The rules for open work orders, running steps, pins, released lots and the frozen zone."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from pmd.domain.result import Result
from pmd.verify.plant_facts import rows
from pmd.verify.timetable.recount import TimetableRecount


def broken_rules(recount: TimetableRecount, result: Result) -> Iterator[str]:
    clock, plant = recount.clock, recount.facts.plant
    for name, given in clock.open_orders.items():
        if given.left and name not in recount.orders:
            yield f"the open work order {name} is not planned"
    runs = {
        (x.work_order, x.operation[1]): x for order in recount.orders.values() for x in order.runs
    }
    for name, step, machine in rows(
        plant.progress[plant.progress["running"]], "work_order", "step", "machine"
    ):
        run, may_move = (
            runs.get((name, step)),
            any(x[1] > clock.now for x in clock.downtime[machine]),
        )
        is_timed = run and run.starts is not None and run is recount.orders[name].runs[0]
        if is_timed and not may_move and recount.queues[machine][:1] != [run]:
            yield f"{run} is running on {machine}, and does not go first there"
    warned = set(rows(result.input_issues.dropna(subset="row"), "file", "row"))
    pins = rows(plant.pins, "work_order", "step", "machine", "file", "row")
    for (name, step, machine, *source), at in zip(
        pins, clock.moments(plant.pins["starts_at"]), strict=True
    ):
        run = runs.get((name, step))
        is_kept = (
            run and at in (None, run.starts) and (pd.isna(machine) or machine == run.operation[2])
        )
        if not is_kept and tuple(source) not in warned:
            yield f"the pin on {name} step {step} is not kept"
    yield from _lost_releases(recount)


def _lost_releases(recount: TimetableRecount) -> Iterator[str]:
    """Lots that a later step's row calls done may be any of this step's."""
    waiting: Counter[tuple[str, str, str]] = Counter()
    excused = recount.done.copy()
    for item, step, machine, lots, done in recount.facts.released:
        waiting[item, step, machine] += lots - done
        excused[item, step] -= done
    for order in recount.orders.values():
        for run in order.runs if order.status == "released" else ():
            waiting[run.operation] -= run.lots
    for (item, step, machine), lots in waiting.items():
        excused[item, step] -= max(0, lots)
        if excused[item, step] < 0:
            yield f"{item} step {step} has lost released lots on {machine}"


def thawed(result: Result, earlier: pd.DataFrame) -> Iterator[str]:
    """`earlier` has the operations of the plan whose frozen zone holds."""
    frozen = result.operations[result.operations["fixed"] == "frozen"].dropna(subset="starts_at")
    both = frozen.merge(earlier, on=["work_order", "step"], suffixes=("", "_before"))
    if len(both) < len(frozen) or (both["machine"] != both["machine_before"]).any():
        yield "a frozen operation has changed its machine"
    queues = both.sort_values(["starts_at_before", "starts_at"]).groupby("machine")["starts_at"]
    for machine in queues.is_monotonic_increasing.loc[lambda x: ~x].index:
        yield f"the frozen operations of {machine} have changed their order"
