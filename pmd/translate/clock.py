"""A plant's shifts, steps, resources and due times as a problem's clock."""

from collections import defaultdict
from datetime import datetime, time
from typing import Any

import numpy as np
import pandas as pd

from pmd.domain.open_time import spans_by_name, without
from pmd.domain.plant import Plant
from pmd.model import Problem
from pmd.model.clock import DAY, DURING_RUN, DURING_SETUP, NEVER, NOBODY, Clock, Needs, Spans
from pmd.translate.arrays import numbers, optional, scaled, starts
from pmd.translate.changeovers import changeovers_of, names_of_machines
from pmd.translate.days import NO_END, due_days
from pmd.translate.firm_work import FirmWork
from pmd.translate.items import Catalogue


def steps_of(options: pd.DataFrame, catalogue: Catalogue) -> pd.DataFrame:
    """The clock's options. `options` include the steps that are done outside."""
    items = catalogue.items
    bare = items[items["is_made"] & ~items.index.isin(options["item_number"])]
    rows = pd.DataFrame(
        {"item": bare["item"], "step": "", "machine": "", "item_number": bare.index}
    )
    rows = rows.assign(step_number=-1 - bare.index, machine_number=NOBODY)
    rows = rows.assign(first_day=0, end_day=NO_END)
    amounts = ["minutes_per_lot", "setup_minutes", "setup_cost", "wait_minutes", "lots_per_cycle"]
    on_machine = options["machine_number"] >= 0
    options = options.assign(by_days=np.where(on_machine, on_machine.cumsum() - 1, NOBODY))
    both = [
        x.assign(**{name: optional(x, name).astype(object) for name in amounts})
        for x in (options, rows.assign(by_days=NOBODY), _ways_around(options))
    ]
    steps = pd.concat(both).sort_values(
        ["item_number", "step_number"], kind="stable", ignore_index=True
    )
    return steps.assign(step_number=pd.factorize(steps["step_number"])[0])


def _ways_around(options: pd.DataFrame) -> pd.DataFrame:
    """An option of no machine and no time, for each step that some days' routing lacks."""
    columns = {"item": "first", "step": "first", "item_number": "first"}
    steps = options.groupby("step_number", as_index=False).agg(
        columns | {"first_day": "min", "end_day": "max"}
    )
    steps = steps[(steps["first_day"] > 0) | (steps["end_day"] < NO_END)]
    return steps.assign(machine="", machine_number=NOBODY, by_days=NOBODY, first_day=-1)


def now_of(plant: Plant) -> int:
    since = (plant.now or datetime.min) - datetime.combine(plant.day, time())
    return max(0, int(since.total_seconds()))


def clock_of(
    plant: Plant,
    catalogue: Catalogue,
    problem: Problem,
    steps: pd.DataFrame,
    open_time: Spans,
    firm: FirmWork,
) -> Clock:
    scale, horizon = problem.scale, plant.days * DAY
    first_of_step = ~steps["step_number"].duplicated()
    time_due = plant.orders.get("due_time")
    is_timed = (
        np.zeros(len(plant.orders), bool) if time_due is None else time_due.notna().to_numpy()
    )
    due = (problem.line_first_day + 1) * DAY
    if time_due is not None:
        exact = due_days(plant) * DAY + time_due.fillna(0).astype(int)
        # Midnight belongs to the next day, which may be closed, unless the horizon ends there.
        latest = np.where(due < horizon, due - 1, horizon)
        due = np.where(is_timed, np.minimum(exact.clip(0), latest), due)
    machines = plant.capacity["machine"]
    set_up_for = pd.Series(pd.NA, machines, "str")
    if "set_up_for" in plant.machines:
        known = plant.machines.dropna(subset="set_up_for").drop_duplicates("machine")
        set_up_for = known.set_index("machine")["set_up_for"].reindex(machines)
    waits = np.minimum(-(-scaled(steps["wait_minutes"], scale) * 60 // scale), NEVER)
    return Clock(
        horizon=horizon,
        now=now_of(plant),
        line_due=due,
        line_is_timed=is_timed,
        step_start=starts(
            steps["item_number"][first_of_step].to_numpy(np.int64), problem.item_count
        ),
        option_start=np.append(np.flatnonzero(first_of_step), len(steps)),
        option_machine=steps["machine_number"].to_numpy(np.int64),
        option_by_days=steps["by_days"].to_numpy(np.int64),
        option_minutes=scaled(steps["minutes_per_lot"], scale),
        option_cycle_lots=steps["lots_per_cycle"].to_numpy(np.int64).clip(1),
        option_setup_minutes=scaled(steps["setup_minutes"], scale),
        option_setup_cost=steps["setup_cost"].to_numpy(np.float64),
        option_wait=waits.astype(np.int64),
        open=open_time,
        machine_set_up_for=catalogue.numbers(set_up_for, "part"),
        machine_running_step=firm.running_step,
        resource_count=scaled(plant.resources["count"], scale),
        needs=_needs(plant, steps, scale),
        changeovers=changeovers_of(plant, catalogue, scale),
        firm_orders=firm.orders,
        firm_operations=firm.operations,
    )


def open_spans(plant: Plant, names: list[str]) -> Spans:
    shifts, downtime = (spans_by_name(x, plant.day) for x in (plant.shifts, plant.downtime))
    spans = [
        (at, *x) for at, name in enumerate(names) for x in without(shifts[name], downtime[name])
    ]
    owner, opens, closes = np.array(spans, np.int64).reshape(-1, 3).T
    begins = np.append(True, (np.diff(owner) > 0) | (opens[1:] > closes[:-1]))[: len(owner)]
    return Spans(starts(owner[begins], len(names)), opens[begins], closes[np.roll(begins, -1)])


def _needs(plant: Plant, steps: pd.DataFrame, scale: int) -> Needs:
    """For each phase, a row that names the item, and then a later row, replaces another."""
    rows = plant.needs.assign(
        number=numbers(plant.resources["resource"], plant.needs["resource"]),
        amount=scaled(plant.needs["quantity"], scale),
    )
    rows = rows.fillna({"machine": "*", "item": "", "step": "", "during": ""})
    by_item = defaultdict(list)
    for row in rows.itertuples():
        by_item[row.item].append(row)
    names, found = names_of_machines(plant), []
    options = steps[["item", "step", "machine"]].itertuples() if len(rows) else ()
    for option, item, step, machine in options:
        held: dict[Any, dict[int, Any]] = defaultdict(dict)
        for row in by_item[""] + by_item.get(item, []) if machine else ():
            if row.step in ("", step) and row.machine in names[machine]:
                for name, phase in ("setup", DURING_SETUP), ("run", DURING_RUN):
                    if row.during in ("", name):
                        held[row.number][phase] = row.amount
        # Where the two phases need different amounts, the greater is held for both.
        found += [(option, x, max(held[x].values()), sum(held[x])) for x in held]
    table = np.array([x for x in found if x[2] > 0], np.object_).reshape(-1, 4)
    option, resource, phases = (table[:, column].astype(np.int64) for column in (0, 1, 3))
    return Needs(starts(option, len(steps)), resource, table[:, 2], phases)
