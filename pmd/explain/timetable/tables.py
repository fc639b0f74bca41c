"""Work orders and operations, and what they come to on each day."""

import numpy as np
import pandas as pd

from pmd.explain.columns import MINUTES_PER_HOUR, dates, rows_of, share, side_by_side
from pmd.explain.timetable.schedule import Schedule
from pmd.explain.timetable.waits import Waits
from pmd.model import Floats
from pmd.model.arrays import totals
from pmd.model.bills import entries_of
from pmd.model.clock import DAY, DURING_RUN, DURING_SETUP, NEVER, worked_by
from pmd.model.timetable_stock import arrivals
from pmd.translate.anchor import LINE_KEY
from pmd.translate.routings import option_numbers


def _text(cells: object) -> pd.Series:
    texts = pd.Series(cells, dtype="str")
    return texts.where(texts != "")


def work_orders(schedule: Schedule) -> pd.DataFrame:
    orders = schedule.orders
    names = rows_of(schedule.translation.catalogue.items[["item", "kind"]], orders.item)
    return side_by_side(_text(orders.name).rename("work_order"), names).assign(
        lots=orders.lots,
        pieces=schedule.timetable.pieces(schedule.clock, schedule.problem.item_lot_size)[0],
        starts_at=schedule.times(orders.starts),
        ready_at=schedule.times(orders.ready),
        status=_text(schedule.status),
    )


def work_order_lines(schedule: Schedule) -> pd.DataFrame:
    order, line = (schedule.served[x].to_numpy(np.int64) for x in ("order", "line"))
    names = _text(schedule.orders.name[order]).rename("work_order")
    return side_by_side(names, rows_of(schedule.plant.orders[LINE_KEY], line))


def operations(schedule: Schedule, waits: Waits) -> pd.DataFrame:
    """An item with no routing has none."""
    own, clock, plant, names = (
        schedule.operations,
        schedule.clock,
        schedule.plant,
        schedule.orders.name,
    )
    keys = rows_of(schedule.translation.steps, own.option).astype("str")
    fixed, firm = np.full(len(keys), "", object), clock.firm_operations
    where, number = schedule.timetable.firm_operations(clock)
    states = firm.is_running, firm.pinned_at >= 0, firm.frozen_at >= 0
    fixed[where] = np.select(states, ("running", "pinned", "frozen"), "")[number]
    is_pinned = np.array([bool(x) for x in schedule.firm.sources], np.bool_)
    fixed[where[is_pinned[number] & (fixed[where] == "")]] = "pinned"
    holders = np.array([*plant.capacity["machine"], *plant.resources["resource"], ""], object)
    table = side_by_side(_text(names[schedule.order]).rename("work_order"), keys).assign(
        machine=_text(keys["machine"]),
        lots=schedule.timetable.lots(clock),
        setup_at=schedule.times(own.setup_at),
        starts_at=schedule.times(own.starts),
        ends_at=schedule.times(own.ends),
        setup_minutes=schedule.seconds[0] / 60,
        run_minutes=schedule.seconds[1] / 60,
        sequence=np.argsort(np.argsort(own.rank, kind="stable")) + 1,
        not_before=schedule.times(np.where(own.not_before > 0, own.not_before, NEVER)),
        fixed=_text(fixed),
        waited_minutes=waits.seconds / 60 * (waits.holder >= 0),
        waited_for=_text(holders[waits.holder]),
        behind=_text(np.append(names[schedule.order], "")[waits.behind]),
    )
    return table[keys["step"] != ""].reset_index(drop=True)


def schedule_builds(schedule: Schedule) -> pd.DataFrame:
    """What is not ready within the horizon shows as ready on the day after it."""
    problem, orders = schedule.problem, schedule.orders
    table = work_orders(schedule).assign(
        day=orders.starts // DAY,
        number=orders.item,
        ready_on=arrivals(problem, schedule.timetable).day.clip(max=problem.days),
    )
    sums = {"item": "first", "kind": "first", "lots": "sum", "pieces": "sum", "ready_on": "max"}
    table = table[orders.starts < NEVER].groupby(["day", "number"], as_index=False).agg(sums)
    days = {x: dates(schedule.plant, table[x].to_numpy()) for x in ("day", "ready_on")}
    return table.drop(columns="number").assign(**days)


def schedule_lots(schedule: Schedule) -> pd.DataFrame:
    """An operation counts whole on the day on which its run starts."""
    own, (setup, run) = schedule.operations, schedule.seconds
    lots = schedule.timetable.lots(schedule.clock)
    is_released = (schedule.status != "proposed")[schedule.order]
    steps = schedule.translation.steps
    option = option_numbers(steps, steps)[own.option]  # One machine's dated options share a row.
    columns = {"day": own.starts // DAY, "queue": schedule.machine, "option": option}
    columns |= {"lots": lots, "setup_minutes": setup, "minutes": setup + run}
    table = pd.DataFrame(columns | {"released": lots * is_released}).take(np.argsort(own.starts))
    table = table[(table["day"] < schedule.problem.days) & (table["queue"] >= 0)]
    table = table.groupby(["day", "queue", "option"], as_index=False, sort=False).sum()
    table = table.sort_values(["day", "queue"], kind="stable", ignore_index=True)
    keys = rows_of(schedule.translation.steps, table["option"].to_numpy()).astype("str")
    return side_by_side(dates(schedule.plant, table["day"].to_numpy()).rename("day"), keys).assign(
        lots=table["lots"],
        setup_minutes=table["setup_minutes"] / 60,
        minutes=table["minutes"] / 60,
        released=table["released"],
        sequence=table.groupby(["day", "queue"]).cumcount() + 1,
    )


def time_use(schedule: Schedule) -> pd.DataFrame:
    """A resource's minutes count each of its units."""
    problem, clock, plant, needs = (
        schedule.problem,
        schedule.clock,
        schedule.plant,
        schedule.clock.needs,
    )
    names = [*plant.capacity["machine"], *plant.resources["resource"]]
    day, holder = np.indices((problem.days, len(names))).reshape(2, -1)
    units = np.append(np.ones(problem.machine_count), problem.as_floats(clock.resource_count))[
        holder
    ]
    open_time = worked_by(clock.open, holder, (day + 1) * DAY) - worked_by(
        clock.open, holder, day * DAY
    )
    operation, on = schedule.operation_days
    need, of = entries_of(needs.start, schedule.operations.option[operation])
    cell = np.append(on, on[of]) * len(names)
    cell += np.append(schedule.machine[operation], problem.machine_count + needs.resource[need])
    worked: dict[str, Floats] = {}
    for phase, bit in ("run", DURING_RUN), ("setup", DURING_SETUP):
        seconds = schedule.worked(phase, operation, on * DAY, (on + 1) * DAY)
        held = (
            seconds[of] * problem.as_floats(needs.quantity[need]) * (needs.phases[need] & bit > 0)
        )
        worked[phase] = totals(cell, np.append(seconds * 1.0, held), len(day))
    kinds = np.where(holder < problem.machine_count, "machine", "resource")
    columns = {"day": dates(plant, day), "name": _text(np.array(names, object)[holder])}
    return pd.DataFrame(columns).assign(
        kind=_text(kinds),
        run_minutes=worked["run"] / 60,
        setup_minutes=worked["setup"] / 60,
        waiting_minutes=(open_time * units - worked["run"] - worked["setup"]).clip(0) / 60,
        closed_minutes=(DAY - open_time) * units / 60,
    )


def schedule_load(schedule: Schedule, use: pd.DataFrame, prices: Floats) -> pd.DataFrame:
    """Minutes count on the day on which they are worked."""
    use = use[use["kind"] == "machine"].reset_index(drop=True)
    capacity = np.rint(DAY - 60 * use["closed_minutes"].to_numpy())
    load = np.rint(60 * (use["run_minutes"] + use["setup_minutes"]).to_numpy())
    return use[["day"]].assign(
        machine=use["name"],
        capacity_minutes=capacity / 60,
        load_minutes=load / 60,
        setup_minutes=use["setup_minutes"],
        utilization=share(load, capacity),
        hour_value_estimate=np.maximum(prices.T.ravel(), 0) * MINUTES_PER_HOUR,
    )
