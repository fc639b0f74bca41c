"""The rules for work orders, machines, resources and stock on the clock."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, pairwise

from pmd.domain.result import Result
from pmd.verify.plant_facts import Key, PlantFacts, rows
from pmd.verify.recount import USED
from pmd.verify.timetable.clock_facts import DAY
from pmd.verify.timetable.recount import Order, TimetableRecount


def malformed(facts: PlantFacts, result: Result) -> Iterator[str]:
    orders, operations = result.work_orders, result.operations.fillna({"machine": ""})
    if orders["work_order"].duplicated().any():
        yield "two work orders have one name"
    if not set(rows(operations, "work_order", "item")) <= set(rows(orders, "work_order", "item")):
        yield "an operation belongs to no work order"
    for name, kind in set(rows(orders, "item", "kind")) - facts.made:
        yield f"{kind} {name} has a work order, but cannot be made"
    for item, step, machine in set(rows(operations, "item", "step", "machine")) - set(facts.times):
        yield f"{item} step {step} cannot run on {machine or 'no machine'}"
    if (orders["ready_at"].notna() & orders["starts_at"].isna()).any() or (
        operations["starts_at"].isna() != operations["setup_at"].isna()
    ).any():
        yield "a work order or an operation has only some of its times"
    if result.schedule_shipments["ships_at"].isna().any():
        yield "a shipment has no time"


def broken_rules(recount: TimetableRecount) -> Iterator[str]:
    for order in recount.orders.values():
        yield from (f"{order.name} {fault}" for fault in _of_order(recount, order))
    yield from _of_machines(recount)
    yield from _of_stock(recount)


def _of_order(recount: TimetableRecount, order: Order) -> Iterator[str]:
    clock, size = recount.clock, recount.facts.items[order.key].lot_size
    steps, given = recount.facts.route(order.key, order.day), clock.open_orders.get(order.name)
    if order.starts is None or order.name in recount.fixed:  # It keeps the steps that it was given.
        listed = {x.operation[1] for x in order.runs} | set(
            steps if order.starts is not None else ()
        )
        steps = [x for x in recount.facts.steps.get(order.key, ()) if x in listed]
    else:
        yield from _of_dates(recount, order)
    if order.status == "released":
        steps = steps[len(steps) - len(order.runs) :]
    left = given.left if given else dict.fromkeys(steps or [""], order.lots * size)
    if [(x.operation[1], x.lots) for x in order.runs] != [
        (step, math.ceil(pieces / size)) for step, pieces in left.items() if step in steps
    ] or order.pieces != math.floor([0, *left.values()][-1]):
        yield "does not take its pieces through each step that they have left"
    if (order.status == "open") != bool(given):
        yield f"is called {order.status}"
    passed = order.starts
    if passed is not None and passed < max(clock.now, given.not_before if given else 0):
        yield "starts before it may"
    for run in order.runs:
        if run.starts is not None and (passed is None or run.starts < passed):
            yield f"starts step {run.operation[1]} too soon"
        passed = None if run.ends is None else run.ends + math.ceil(run.times.wait_minutes * 60)
        if (
            run.starts is not None
            and not run.setup_at <= run.starts <= (run.ends or clock.end) <= clock.end
        ):
            yield f"has the times of step {run.operation[1]} out of order"
    matures = ((order.starts or 0) // DAY + order.lead_days) * DAY
    if order.ready is not None and (passed is None or order.ready < max(passed, matures)):
        yield "is ready too soon"


def _of_dates(recount: TimetableRecount, order: Order) -> Iterator[str]:
    facts = recount.facts
    if order.drawing and not facts.may_start(order.key, order.day):
        yield "starts on a day when its item has no valid bill or routing"
    if order.status != "proposed":  # It goes on as it was begun, and is not divided.
        return
    if not all(facts.is_valid(run.operation, order.day) for run in order.runs):
        yield "runs on a machine that is not valid on the day that it starts"
    first = next((run for run in order.runs if run.operation[2]), None)
    if first and (change := facts.next_change(order.key, order.day)) < math.inf:
        ahead = (first.lots - 1) // (first.times.lots_per_cycle or 1) * first.times.minutes_per_lot
        if ahead and ahead * 60 >= recount.clock.worked(
            first.operation[2:], first.starts, int(change) * DAY
        ):
            yield "has lots that start after its bill or routing has changed"


def _of_machines(recount: TimetableRecount) -> Iterator[str]:
    clock = recount.clock
    held: defaultdict[str, list[tuple[int, Fraction]]] = defaultdict(list)
    for machine, queue in recount.queues.items():
        free = clock.now
        for run in queue:
            if run.setup_at < free:
                yield f"{run} begins while {machine} is busy, or before now"
            for during, first, free, seconds, needs in recount.phases(run):
                is_cut_off = during == "run" and run.ends is None
                if clock.worked((machine, *needs), first, free) < seconds and not is_cut_off:
                    yield f"{run} has too little working time for its {during}"
                for resource, quantity in needs.items():
                    held[resource] += [(first, quantity), (free, -quantity)] * (first < free)
    for resource, changes in held.items():
        if max(accumulate(x for _, x in sorted(changes)), default=0) > clock.count[resource]:
            yield f"more of {resource} is held than there is"


def _of_stock(recount: TimetableRecount) -> Iterator[str]:
    facts, last_ready = recount.facts, dict[Key, int]()
    proposed = [
        x for x in recount.orders.values() if x.status == "proposed" and x.name not in recount.fixed
    ]
    for order in proposed:
        if order.ready is None:
            yield f"{order.name} is proposed, but does not end within the horizon"
        else:
            last_ready[order.key] = max(order.ready, last_ready.get(order.key, 0))
    for key, moves in recount.moves.items():
        item, levels = facts.items[key], []
        level, bought_from = item.on_hand, None if key in facts.made else item.lead_days
        for move, later in pairwise([*moves, None]):
            assert move is not None
            level += move.amount if move.kind < USED else -move.amount
            if level < 0 and (bought_from is None or move.day < bought_from):
                yield f"{key[1]} {key[0]} is {-level} short at second {move.moment}"
                break
            if move.moment >= last_ready.get(key, math.inf) and (
                not later or later.moment > move.moment
            ):
                levels.append(level - recount.choices.kept(key, move.day))
        levels += [level - recount.choices.kept(key, facts.days)] * bool(levels)
        if levels and min(levels) >= item.lot_size:
            yield f"{key[1]} {key[0]} has a lot that no order needs"
