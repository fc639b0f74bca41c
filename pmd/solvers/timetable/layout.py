"""Lays a draft out as the network that the kernels work on.

Its nodes are the operations, then the shipments, then an end for each firm order.
"""

from typing import Any

import numpy as np

from pmd.model import Counts, Floats
from pmd.model.arrays import totals
from pmd.model.bills import entries_of
from pmd.model.clock import DAY, NEVER, NOBODY, run_seconds
from pmd.model.timetable import Timetable
from pmd.solvers.timetable.allocation import Allocation
from pmd.solvers.timetable.dated_orders import earliest_starts, valid_options
from pmd.solvers.timetable.kernel.annealing import MOVE_COUNT
from pmd.solvers.timetable.kernel.network import FREE, LAST_STEP, MONEY_ROW, ROW, TALLY, Network
from pmd.solvers.timetable.kernel.picks import LONGEST_PATH
from pmd.solvers.timetable.shop import Shop
from pmd.solvers.timetable.stakes import FIRM_WORK, PINS, Stakes

_UNLESS_GIVEN = {"deadline": NEVER, "promised": NEVER, "lead_days": -1, "is_first": 1}
_UNLESS_GIVEN |= dict.fromkeys(("frozen_before", "frozen_behind"), NOBODY)
_BY_NODE = (
    *("is_first", "is_firm", "is_running", "lead_days", "deadline", "tier", "margin", "late_cost"),
    *("due", "by_days", "promised", "promise_cost", "start_holding", "ready_holding"),
    *("anchor_machine", "anchor_day", "change_cost", "release", "earliest_release"),
    *("frozen_before", "frozen_behind"),
)


def lay_out(stakes: Stakes, draft: Timetable, allocation: Allocation) -> Network:
    shop, first = stakes.shop, draft.operation_start
    firm = np.flatnonzero(draft.orders.firm >= 0)
    groups = (
        _operations(stakes, draft, allocation),
        _shipments(stakes, allocation),
        _firm_ends(shop, draft.orders.firm[firm]),
    )
    arrays = dict(shop.arrays)
    for name in _BY_NODE:
        default = _UNLESS_GIVEN.get(name, 0)
        columns = (np.broadcast_to(x.get(name, default), len(x["release"])) for x in groups)
        arrays[name] = np.concatenate(list(columns))
    count, shipments = len(arrays["release"]), first[-1] + np.arange(len(allocation.shipments.line))
    taker_first, taker_last = np.append(first[:-1], shipments), np.append(first[1:] - 1, shipments)
    within = np.flatnonzero(arrays["is_first"] == 0)
    before = np.concatenate((within - 1, taker_last[allocation.supplier], first[firm + 1] - 1))
    behind = np.concatenate(
        (within, taker_first[allocation.taker], np.arange(count - len(firm), count))
    )
    arrays["predecessor_start"], arrays["predecessor"] = grouped(behind, before, count)
    arrays["successor_start"], arrays["successor"] = grouped(before, behind, count)
    arrays |= _choices(shop, draft, count)
    arrays |= _links(shop, arrays, allocation, taker_first[allocation.draw_taker])
    waits = np.diff(arrays["predecessor_start"]) + np.diff(arrays["hold_start"]) > 0
    is_bound = (arrays["deadline"] < NEVER) | (arrays["is_running"] > 0)
    goals = np.flatnonzero((waits & (arrays["margin"] > 0)) | is_bound)
    arrays["goals"] = goals if len(goals) else np.arange(min(1, count))
    first_options = arrays["choice_option"][arrays["choice_start"][:-1]]
    arrays["operations"] = np.flatnonzero(arrays["option_machine"][first_options] >= 0)
    sizes = {"picked": 3 * LONGEST_PATH, "dirty": count // 64 + 1, "tally": 1}
    sizes |= dict.fromkeys(("tier_weight", "tier_loss", "tier_change"), stakes.tier_count)
    sizes |= {"best_loss": stakes.tier_count, "move_shares": MOVE_COUNT + 1}
    sizes |= {"machine_price": shop.machine_count, "saved_words": 2 * len(arrays["words"])}
    sizes |= {"saved_times": ROW * count} | dict.fromkeys(
        ("money", "saved_money"), MONEY_ROW * count
    )
    sizes |= dict.fromkeys(("rank", "best_sequence", "best_choice", "best_release"), count)
    fields = []
    for name, kind in Network.__annotations__.items():
        dtype = {Counts: np.int64, Floats: np.float64}.get(kind, TALLY)
        if kind is int:
            fields.append(arrays[name])
        elif name in arrays:
            fields.append(np.require(arrays[name], dtype, ["C", "W"]))
        else:  # What is left is the kernels' own, most often with a place for each node or chain.
            fields.append(np.zeros(sizes.get(name, len(arrays["position"])), dtype))
    return Network._make(fields)


def grouped(owner: Counts, entry: Counts, count: int) -> tuple[Counts, Counts]:
    owner, entry = np.divmod(np.unique(owner * max(1, count) + entry), max(1, count))
    return np.searchsorted(owner, np.arange(count + 1)), entry


def _operations(stakes: Stakes, draft: Timetable, allocation: Allocation) -> dict[str, Any]:
    shop, problem, clock = stakes.shop, stakes.shop.problem, stakes.shop.clock
    orders, order, first = draft.orders, draft.operation_order, draft.operation_start
    count, (own, firm) = len(order), draft.firm_operations(clock)
    earliest = np.full(count, clock.now)
    given = np.append(clock.firm_orders.not_before, 0)[orders.firm]
    earliest[first[:-1]] = np.maximum(allocation.not_before[: len(given)], given).clip(clock.now)
    if problem.validity:
        earliest[first[:-1]] = np.maximum(earliest[first[:-1]], earliest_starts(shop, draft))
    deadline, is_running = np.full(count, NEVER), np.zeros(count, bool)
    pinned_at = clock.firm_operations.pinned_at[firm]
    frozen_at = clock.firm_operations.frozen_at[firm]
    fixed_at = np.where(pinned_at >= 0, pinned_at, frozen_at)
    deadline[own] = np.where(fixed_at >= 0, fixed_at, NEVER)
    # Lead days count from a first operation's release, and may have begun before it was frozen.
    has_lead_days = (problem.item_lead_days[orders.item[order]] > 0) & (
        np.arange(count) == first[order]
    )
    earliest[own] = np.maximum(earliest[own], np.where(has_lead_days[own], pinned_at, fixed_at))
    is_running[own] = clock.firm_operations.is_running[firm]
    tier = np.full(count, stakes.tier_count - 1)
    tier[own[frozen_at >= 0]] = FIRM_WORK
    tier[own[pinned_at >= 0]] = tier[is_running] = PINS
    machine = clock.option_machine[clock.firm_operations.option[firm]]
    queue = np.lexsort((frozen_at, machine))
    queue = queue[(frozen_at >= 0)[queue]]
    follows = np.flatnonzero(np.diff(machine[queue]) == 0)
    before, behind = np.full((2, count), NOBODY)
    before[own[queue[follows + 1]]] = own[queue[follows]]
    behind[own[queue[follows]]] = own[queue[follows + 1]]
    lead_days = np.where(orders.firm >= 0, 0, -1)  # Little may be left of a firm order.
    lead_days = np.maximum(lead_days, shop.lead_days[orders.item])
    lead_days[np.append(clock.firm_orders.is_under_way, False)[orders.firm]] = 0
    pieces, drawing = draft.pieces(clock, problem.item_lot_size)
    start_holding, ready_holding = np.zeros(count), np.zeros(count)
    if problem.item_holding_cost.any():
        each = problem.as_floats(problem.bom_quantity)
        held = each * problem.item_holding_cost[problem.bom_component]
        held *= problem.item_is_made[problem.bom_component] | (
            problem.item_stock[problem.bom_component] > 0
        )
        per_piece = totals(problem.bom_parent, held, problem.item_count)
        start_holding[first[:-1]] = -per_piece[orders.item] * drawing
        ready_holding[first[1:] - 1] = problem.item_holding_cost[orders.item] * pieces
    return stakes.of_operations(draft) | {
        "earliest_release": earliest,
        "release": np.where(
            deadline < NEVER, earliest, np.maximum(earliest, draft.operations.not_before)
        ),
        "is_first": np.arange(count) == first[order],
        "is_firm": orders.firm[order] >= 0,
        "is_running": is_running,
        "lead_days": lead_days[order],
        "deadline": deadline,
        "tier": tier,
        "frozen_before": before,
        "frozen_behind": behind,
        "start_holding": start_holding,
        "ready_holding": ready_holding,
    }


def _shipments(stakes: Stakes, allocation: Allocation) -> dict[str, Any]:
    problem, shipments = stakes.shop.problem, allocation.shipments
    arrays = stakes.of_shipments(shipments)
    not_before = allocation.not_before[len(allocation.not_before) - len(shipments.line) :]
    release = np.maximum(not_before, stakes.shop.clock.now) + arrays["by_days"]
    held = problem.item_holding_cost[problem.line_item[shipments.line]] * shipments.units
    return arrays | {"release": release, "earliest_release": release, "start_holding": -held}


def _firm_ends(shop: Shop, firm: Counts) -> dict[str, Any]:
    """Each firm order that does not end counts 1, and a day's delay of released lots less."""
    return {
        "release": firm * 0,
        "tier": FIRM_WORK,
        "margin": 1.0,
        "late_cost": DAY / (2 * shop.clock.horizon),
        "due": shop.clock.firm_orders.due[firm],
    }


def _choices(shop: Shop, draft: Timetable, count: int) -> dict[str, Any]:
    clock, steps = shop.clock, draft.steps(shop.clock)
    option, node = entries_of(clock.option_start, steps)
    fixed = np.full(len(steps), NOBODY)
    own, firm = draft.firm_operations(clock)
    fixed[own] = clock.firm_operations.option[firm]
    allowed = (fixed[node] < 0) | (fixed[node] == option)
    if shop.problem.validity:
        allowed = valid_options(shop, draft, option, node, fixed[node])
    option, node = option[allowed], node[allowed]
    run = run_seconds(clock, shop.problem.scale, option, draft.lots(clock)[node])
    chosen = np.flatnonzero(option == draft.operations.option[node])
    others = np.arange(len(steps), count)
    start = np.searchsorted(np.append(node, others), np.arange(count + 1))
    choice = np.where(np.diff(start) == 1, start[:-1], NOBODY)
    choice[node[chosen]] = chosen
    run = np.append(run, others * 0)
    quickest = np.minimum.reduceat(run, start[:-1]) if count else run
    return {
        "choice_start": start,
        "choice_option": np.append(option, others * 0 + shop.shipping),
        "choice_run": run,
        "choice_waste": run - np.repeat(quickest, np.diff(start)),
        "choice": choice,
    }


def _links(
    shop: Shop, arrays: dict[str, Any], allocation: Allocation, draw_node: Counts
) -> dict[str, Any]:
    clock, first_choice = shop.clock, arrays["choice_start"][:-1]
    count, material_count = len(first_choice), len(allocation.supply_start) - 1
    machines, resources = shop.machine_count, len(shop.resource_units)
    units = np.concatenate(([1] * machines, shop.resource_units, [1] * material_count))
    units = units.astype(np.int64)
    heads = count + len(units)

    holds = widest = np.zeros(count, np.int64)
    if count and len(arrays["need_chain"]):
        option_widest = np.zeros(shop.shipping + 1, np.int64)
        needing = np.repeat(np.arange(shop.shipping + 1), shop.option_holds)
        np.maximum.at(option_widest, needing, units[arrays["need_chain"]])
        holds, widest = (
            np.maximum.reduceat(x[arrays["choice_option"]], first_choice)
            for x in (shop.option_holds, option_widest)
        )
    counts = holds + np.bincount(draw_node, minlength=count)
    hold_start = heads + np.append(0, counts.cumsum())
    link_node = np.append(np.arange(heads), np.repeat(np.arange(count), counts))
    is_draw = np.arange(heads, len(link_node)) >= (hold_start[:-1] + holds)[link_node[heads:]]
    widths = np.concatenate((np.zeros(count, np.int64), units, widest[link_node[heads:]]))
    drawing, by_node = heads + np.flatnonzero(is_draw), np.argsort(draw_node, kind="stable")
    widths[drawing] = 1
    link_chain, link_amount = np.full(len(link_node), NOBODY), np.zeros(len(link_node), np.int64)
    link_chain[drawing] = machines + resources + allocation.draw_material[by_node]
    link_amount[drawing] = allocation.draw_amount[by_node]

    times = np.zeros((heads, ROW), np.int64)
    set_up = np.where(clock.machine_set_up_for >= 0, -2 - clock.machine_set_up_for, NOBODY)
    running = clock.machine_running_step
    times[count : count + machines, FREE] = clock.now
    times[count : count + machines, LAST_STEP] = np.where(running >= 0, running, set_up)
    return {
        "chain_units": units,
        "supply_start": np.append(np.zeros(machines + resources), allocation.supply_start),
        "supply_total": allocation.supply_total,
        "supply_at": allocation.supply_at,
        "hold_start": hold_start,
        "draw_start": hold_start[:-1] + holds,
        "link_node": link_node,
        "link_words": widths.cumsum() - widths,
        "link_amount": link_amount,
        "link_chain": link_chain,
        "previous": np.full(len(link_node), NOBODY),
        "following": np.full(len(link_node), NOBODY),
        "chain_cursor": np.zeros(len(units)),
        "sequence": np.zeros(count),
        "position": np.full(heads, -1),
        "times": times.ravel(),
        "words": np.zeros(widths.sum()),
    }
