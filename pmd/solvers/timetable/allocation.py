"""Which supply each need waits for: an item's supplies go to its needs first come, first served."""

from typing import NamedTuple

import numpy as np

from pmd.model import Amounts, Counts
from pmd.model.arrays import totals
from pmd.model.bills import entries_of
from pmd.model.clock import DAY, NEVER, NOBODY
from pmd.model.timetable import Shipments, Timetable, joined, rows
from pmd.model.timetable_stock import Moves, arrivals, departures, draws, stock_and_receipts
from pmd.solvers.timetable.material_plan import in_time_order, running_totals
from pmd.solvers.timetable.shop import Shop


class Allocation(NamedTuple):
    """A *taker* is a work order or, numbered after those, a shipment."""

    shipments: Shipments
    """Divided where a supply ends, so that each part can leave when it is there."""
    supplier: Counts  # a work order, or the line's first shipment
    taker: Counts
    not_before: Counts  # by taker: the receipts and purchases that it waits for

    draw_taker: Counts
    """Who gets a scarce material is left to the search, so its draws are listed apart."""
    draw_material: Counts
    draw_amount: Counts
    supply_start: Counts  # by material
    supply_total: Counts
    supply_at: Counts


def allocate(shop: Shop, draft: Timetable) -> Allocation:
    problem, order_count = shop.problem, len(draft.orders.item)
    given = stock_and_receipts(problem)
    given = given._replace(source=given.source * 0 + NOBODY)
    supplies, shipped = joined(given, arrivals(problem, draft)), departures(problem, draft)
    supplies, shipped = _with_reservations(shop, draft, supplies, shipped)
    needs = joined(shipped._replace(source=shipped.source + order_count), draws(problem, draft))
    needs = in_time_order(needs)
    supplies = _ending_in_purchases(shop, supplies, needs)

    # Each item has its own stretch of one axis, on which supplies and needs are laid end to end.
    supply_ends = supplies.amount.cumsum()
    item_begins = (supply_ends - supplies.amount)[np.searchsorted(supplies.item, needs.item)]
    ends = item_begins + running_totals(needs.item, needs.amount)
    begins = ends - needs.amount
    if len(supply_ends) and supply_ends[-1] < 1 << 62:
        supply_ends, begins, ends = (x.astype(np.int64) for x in (supply_ends, begins, ends))

    need, supply = _overlaps(supply_ends, begins, ends)
    is_shipment = needs.source[need] >= order_count
    need, supply, drawing = need[is_shipment], supply[is_shipment], needs.source < order_count
    so_far = (np.minimum(supply_ends[supply], ends[need]) - begins[need]) // problem.scale
    units = np.where(np.diff(need, prepend=-1) > 0, so_far, np.diff(so_far, prepend=0))
    need, so_far, units = need[units > 0], so_far[units > 0], units[units > 0]
    parts = rows(draft.shipments, needs.source[need] - order_count)
    parts = parts._replace(units=units.astype(np.int64))
    shipments, part_shipment, first_of_line = _with_minimums(shop, parts)

    part_ends = begins[need] + so_far * problem.scale
    begins = np.append(part_ends - units * problem.scale, begins[drawing])
    ends = np.append(part_ends, ends[drawing])
    item = np.append(needs.item[need], needs.item[drawing])
    taker = np.append(order_count + part_shipment, needs.source[drawing])
    need, supply = _overlaps(supply_ends, begins, ends)

    is_scarce = np.zeros(int(supplies.item.max(initial=0)) + 1, bool)
    is_scarce[item[need[supplies.moment[supply] > shop.clock.now]]] = True
    is_scarce &= np.bincount(needs.item[drawing], minlength=len(is_scarce)) > 0
    is_scarce &= np.bincount(item, minlength=len(is_scarce)) > 1
    is_scarce[np.flatnonzero(problem.item_is_made[: len(is_scarce)])] = False
    is_made = supplies.source[supply] >= 0
    is_fixed = ~is_made & ~is_scarce[item[need]]
    not_before = np.zeros(order_count + len(shipments.line), np.int64)
    np.maximum.at(not_before, taker[need[is_fixed]], supplies.moment[supply[is_fixed]])
    later = np.flatnonzero(first_of_line != np.arange(len(first_of_line)))
    drawn = np.flatnonzero(is_scarce[item])
    return Allocation(
        shipments,
        np.append(supplies.source[supply[is_made]], order_count + first_of_line[later]),
        np.append(taker[need[is_made]], order_count + later),
        not_before,
        *_materials(
            rows(supplies, is_scarce[supplies.item]),
            taker[drawn],
            item[drawn],
            (ends - begins)[drawn].astype(object),
        ),
    )


def _overlaps(supply_ends: Amounts, begins: Amounts, ends: Amounts) -> tuple[Counts, Counts]:
    """Each need with each supply that it takes from."""
    first = np.searchsorted(supply_ends, begins, side="right")
    counts = np.searchsorted(supply_ends, ends) + 1 - first
    need = np.repeat(np.arange(len(first)), counts)
    return need, np.arange(len(need)) + (first - (counts.cumsum() - counts))[need]


def _ending_in_purchases(shop: Shop, supplies: Moves, needs: Moves) -> Moves:
    """In order, each item's with a last one that covers any need: bought, or else never."""
    problem = shop.problem
    item = np.unique(needs.item)
    amount = totals(np.searchsorted(item, needs.item), needs.amount, len(item))
    supplies = rows(supplies, np.isin(supplies.item, item) & (supplies.amount > 0))
    can_buy = ~problem.item_is_made & (problem.item_lead_days < problem.days)
    bought_at = np.append(np.where(can_buy, problem.item_lead_days * DAY, 8 * NEVER), 8 * NEVER)
    last = Moves(item, item * 0 + 8 * NEVER, item * 0, amount, item * 0 + NOBODY)
    supplies = in_time_order(joined(supplies, last))
    moment = np.minimum(supplies.moment, bought_at[supplies.item.clip(max=problem.item_count)])
    return supplies._replace(moment=moment.clip(max=NEVER))


def _with_reservations(
    shop: Shop, draft: Timetable, supplies: Moves, shipped: Moves
) -> tuple[Moves, Moves]:
    """What a firm order holds for the line that it names becomes an item of its own."""
    firm, lines = draft.orders.firm, draft.shipments.line
    naming = np.flatnonzero(np.append(shop.clock.firm_orders.line, NOBODY)[firm] >= 0)
    if not len(naming):
        return supplies, shipped
    first_order, left, lacking = len(supplies.item) - len(firm), supplies.amount, shipped.amount
    left, lacking, reserved = left.copy(), lacking.copy(), []
    latest_first = np.argsort(-shipped.moment, kind="stable")
    by_line = latest_first[np.argsort(lines[latest_first], kind="stable")]
    named = shop.clock.firm_orders.line[firm[naming]]
    spans = (np.searchsorted(lines[by_line], named, side) for side in ("left", "right"))
    for supply, first, end in zip(first_order + naming, *spans, strict=True):
        for need in by_line[first:end]:
            if amount := min(left[supply], lacking[need]):
                left[supply] -= amount
                lacking[need] -= amount
                reserved.append((supply, need, amount))
    supply, need = (np.array([x[column] for x in reserved], np.int64) for column in (0, 1))
    own = {
        "item": shop.problem.item_count + np.arange(len(reserved)),
        "amount": np.array([x[2] for x in reserved], object),
    }
    return (
        joined(supplies._replace(amount=left), rows(supplies, supply)._replace(**own)),
        joined(
            rows(shipped._replace(amount=lacking), lacking > 0),
            rows(shipped, need)._replace(**own),
        ),
    )


def _with_minimums(shop: Shop, parts: Shipments) -> tuple[Shipments, Counts, Counts]:
    """Join each line's first parts until they reach its minimum. Returns the shipments, each
    part's, and for each shipment the one that must leave first."""
    order = np.argsort(parts.line, kind="stable")
    line, units = parts.line[order], parts.units[order]
    minimum, before = shop.problem.line_minimum[line], running_totals(line, units) - units
    begins_shipment = (before == 0) | (before >= minimum)
    first = np.flatnonzero(begins_shipment)
    shipments = rows(parts, order[first])
    if len(first):
        shipments = shipments._replace(units=np.add.reduceat(units, first))
    part_shipment = np.empty(len(order), np.int64)
    part_shipment[order] = begins_shipment.cumsum() - 1
    first_of_line = np.searchsorted(shipments.line, shipments.line)
    leading = np.where(minimum[first] > 1, first_of_line, np.arange(len(first)))
    return shipments, part_shipment, leading


def _materials(
    supplies: Moves, taker: Counts, item: Counts, amount: Amounts
) -> tuple[Counts, Counts, Counts, Counts, Counts, Counts]:
    """Amounts too long for a word are rounded to the safe side."""
    items, material = np.unique(item, return_inverse=True)
    keys, draw = np.unique(taker * len(items) + material, return_inverse=True)
    taker, material = np.divmod(keys, max(1, len(items)))
    supply_start = np.searchsorted(supplies.item, np.append(items, NEVER))
    total = running_totals(supplies.item, supplies.amount)
    unit = total[supply_start[1:] - 1] // (1 << 60) + 1
    _, supply_material = entries_of(supply_start, np.arange(len(items)))
    supply_total = np.asarray(total // unit[supply_material], np.int64)
    supply_total[supply_start[1:] - 1] = 1 << 62
    drawn = np.asarray(-(-totals(draw, amount, len(keys)) // unit[material]), np.int64)
    return taker, material, drawn, supply_start, supply_total, supplies.moment
