"""Problems without substitutes, in which a *grant* of one item becomes a receipt of another."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmd.model import Amounts, Counts, Plan, Problem
from pmd.model.bills import entries_of, levels
from pmd.model.clock import DAY
from pmd.model.problem import PurchaseSizes
from pmd.model.stock import receipts_by_day, stock_flows
from pmd.model.substitution import draws_of, substitutions

PLENTY = 10**9
"""Pieces of a parent, where there is no limit."""


class Grant(NamedTuple):
    row: int  # of the bills
    source: int
    day: int
    pieces: int  # of the parent
    per_piece: int  # of the source


def in_use(problem: Problem, plan: Plan) -> list[Grant]:
    return [
        Grant(use.row, use.substitute, use.day, use.pieces, use.per_piece[1])
        for use in substitutions(problem, plan)
    ]


def brought_forward(problem: Problem, plan: Plan, grants: list[Grant]) -> list[Grant]:
    """Each from the first day on which the plan has its substitute in stock for it."""
    stock, moved = stock_flows(replace(problem, purchase_sizes=None), plan).stock, []
    for grant in sorted(grants, key=lambda grant: grant.day):
        own, amount = stock[grant.source, : grant.day], grant.pieces * grant.per_piece
        day = int(np.flatnonzero(own < amount).max(initial=-1)) + 1
        own[day:] -= amount
        moved.append(grant._replace(day=grant.day if problem.item_is_made[grant.source] else day))
    return moved


def pooled(problem: Problem, grants: list[Grant]) -> Problem:
    """Any parent may draw these grants, so a plan has to be checked."""
    return _transferred(problem, replace(problem, substitutes=None), grants)


def further_grants(problem: Problem, plan: Plan, units: Counts) -> list[Grant]:
    """Of what the plan leaves of each substitute, as much as so many units of each line lack."""
    assert problem.substitutes
    stock, days = (
        stock_flows(replace(problem, purchase_sizes=None), plan).stock,
        np.arange(problem.days),
    )
    can_buy = ~problem.item_is_made[:, None] & (days >= problem.item_lead_days[:, None])
    spare = np.where(can_buy, PLENTY * problem.scale * PLENTY, stock)
    spare = np.minimum.accumulate(spare[:, ::-1], axis=1)[:, ::-1].copy()
    needed, pieces = _gross_needs(problem, units)
    lacking, grants = needed - spare[:, 0], []
    drawn = draws_of(problem, plan)
    for row, source, per_piece in zip(*(x.tolist() for x in problem.substitutes), strict=True):
        parent, component = problem.bom_parent[row], problem.bom_component[row]
        size, each = int(problem.item_lot_size[parent]), problem.bom_quantity[row]
        # A parent that is on time may leave the component to one that has no substitute.
        most = -(-(pieces[parent] + int(drawn.pieces[drawn.row == row].sum())) // size)
        wanted = max(0, min(most, -(-lacking[component] // (each * size))))
        lots = np.minimum(spare[source] // (per_piece * size), wanted) * ~can_buy[component]
        so_far = np.maximum.accumulate(lots.clip(0)) * size
        more = np.diff(so_far, prepend=0)
        grants += [
            Grant(row, source, int(day), more[day], per_piece) for day in np.flatnonzero(more)
        ]
        spare[source] = np.minimum.accumulate((spare[source] - so_far * per_piece)[::-1])[::-1]
        lacking[component] -= so_far[0] * each
    return grants


def worth_making(problem: Problem, units: Counts, plan: Plan) -> dict[int, int]:
    """By row of the bills, the entry of a made substitute for what so many units lack."""
    assert problem.substitutes
    needed, pieces = _gross_needs(problem, units)
    least = stock_flows(problem, plan).stock.min(axis=1)
    is_lacking = (needed > least) & (problem.item_is_made | (problem.item_lead_days > 0))
    row, item, _ = problem.substitutes
    is_wanted = is_lacking[problem.bom_component[row]] & (pieces[problem.bom_parent[row]] > 0)
    chosen = np.flatnonzero(is_wanted & problem.item_is_made[item])[::-1]
    return dict(zip(row[chosen].tolist(), chosen.tolist(), strict=True))


def fenced(problem: Problem, plan: Plan, offered: list[Grant], made: dict[int, int]) -> Problem:
    """Each row with substitutes draws an item that has only that row's `offered` grants, and
    what the plan gives it of its component.

    That is a new item, numbered after the others, or for a row in `made` the substitute of that
    entry. A row whose component is made goes on drawing it, unless it is in `made`.
    """
    assert problem.substitutes
    used = in_use(problem, plan)
    own = {x.row for x in offered if not problem.item_is_made[problem.bom_component[x.row]]}
    own -= made.keys()
    component, quantity = problem.bom_component.copy(), problem.bom_quantity.copy()
    component[sorted(own)] = problem.item_count + np.arange(len(own))
    for row, entry in made.items():
        component[row] = problem.substitutes.item[entry]
        quantity[row] = problem.substitutes.quantity[entry]
    plain = replace(
        _with_more_items(problem, len(own)),
        substitutes=None,
        bom_component=component,
        bom_quantity=quantity,
    )
    grants = [x for x in offered if x.source != component[x.row]]
    grants += _of_components(problem, plan, used, own | made.keys())
    return _transferred(problem, plain, grants)


def relaxed(problem: Problem) -> Problem:
    """Every component has all that its substitutes could ever give, so no plan earns more."""
    assert problem.substitutes
    supply = receipts_by_day(problem)
    supply[:, 0] += problem.item_stock
    more = np.zeros_like(supply)
    for row, source, per_piece in zip(*problem.substitutes, strict=True):
        component, each = problem.bom_component[row], problem.bom_quantity[row]
        own = -(-supply[source] * each // per_piece)
        if (lead := problem.item_lead_days[source] * ~problem.item_is_made[source]) < problem.days:
            own[lead] += PLENTY * each
        more[component] += own
    return replace(
        _with_supply(problem, supply + more),
        substitutes=None,
        item_holding_cost=problem.item_holding_cost * 0,
        line_tier=problem.line_tier * 0,
    )


def _of_components(
    problem: Problem, plan: Plan, used: list[Grant], rows: Iterable[int]
) -> Iterator[Grant]:
    """What is left to these rows of their own components, once the other rows have drawn theirs."""
    drawn, stock = (
        draws_of(problem, plan),
        stock_flows(replace(problem, purchase_sizes=None), plan).stock,
    )
    for row in rows:
        item, each = int(problem.bom_component[row]), problem.bom_quantity[row]
        size, pieces = (
            int(problem.item_lot_size[problem.bom_parent[row]]),
            np.zeros(problem.days, object),
        )
        np.add.at(pieces, drawn.moment[drawn.row == row] // DAY, drawn.pieces[drawn.row == row])
        for grant in (x for x in used if x.row == row):
            pieces[grant.day] -= grant.pieces
        for day in np.flatnonzero(pieces).tolist():
            short = -(min(stock[item, day:].min(), 0) // (each * size)) * size
            lacking = min(short, pieces[day])
            stock[item, day:] += lacking * each
            yield Grant(row, item, day, pieces[day] - lacking, each)
        if not problem.item_is_made[item] and problem.item_lead_days[item] < problem.days:
            yield Grant(row, item, int(problem.item_lead_days[item]), PLENTY, each)


def _transferred(problem: Problem, plain: Problem, grants: list[Grant]) -> Problem:
    """Each grant becomes a receipt of what its row draws in `plain`."""
    supply = receipts_by_day(plain)
    supply[:, 0] += plain.item_stock
    taken, given = np.zeros((2, *supply.shape), object)
    for row, source, day, pieces, per_piece in grants:
        given[plain.bom_component[row], day] += pieces * plain.bom_quantity[row]
        if problem.item_is_made[source] or day < problem.item_lead_days[source]:
            taken[source, day] += pieces * per_piece
    left = np.minimum.accumulate((supply - taken).cumsum(axis=1)[:, ::-1], axis=1)[:, ::-1]
    return _with_supply(plain, np.diff(left.clip(0), axis=1, prepend=0) + given)


def _with_supply(problem: Problem, supply: Amounts) -> Problem:
    item, day = np.nonzero(supply[:, 1:])
    return replace(
        problem,
        item_stock=supply[:, 0],
        receipt_item=item,
        receipt_day=day + 1,
        receipt_quantity=supply[item, day + 1],
    )


def _with_more_items(problem: Problem, count: int) -> Problem:
    """Bought items with no stock, of which no more can be had."""

    def longer(array: NDArray[Any], value: object = 0) -> NDArray[Any]:
        return np.append(array, np.full(count, value, array.dtype))

    arrays = {x: longer(getattr(problem, x)) for x in vars(problem) if x in _ZERO_FOR_A_NEW_ITEM}
    if sizes := problem.purchase_sizes:
        sizes = PurchaseSizes(longer(sizes.least), longer(sizes.multiple))
    if clock := problem.clock:
        values = np.pad(clock.changeovers.item_value, ((0, 0), (0, count)))
        clock = replace(
            clock,
            step_start=longer(clock.step_start, clock.step_start[-1]),
            changeovers=clock.changeovers._replace(item_value=values),
        )
    return replace(
        problem,
        clock=clock,
        purchase_sizes=sizes,
        item_lot_size=longer(problem.item_lot_size, 1),
        item_lead_days=longer(problem.item_lead_days, problem.days),
        bom_start=longer(problem.bom_start, problem.bom_start[-1]),
        step_start=longer(problem.step_start, problem.step_start[-1]),
        **arrays,  # type: ignore[arg-type]
    )


_ZERO_FOR_A_NEW_ITEM = (
    "item_is_made",
    "item_stock",
    "item_holding_cost",
    "item_released",
    "item_under_way",
)


def _gross_needs(problem: Problem, units: Counts) -> tuple[Amounts, Amounts]:
    """By item: what so many units of each line need of it, and the pieces of its whole lots."""
    needed, pieces = np.zeros((2, problem.item_count), object)
    np.add.at(needed, problem.line_item, units.astype(object) * problem.scale)
    for items in levels(problem):
        size = problem.item_lot_size[items].astype(object)
        pieces[items] = -(-needed[items] // (size * problem.scale)) * size
        row, _ = entries_of(problem.bom_start, items)
        more = problem.bom_quantity[row] * pieces[problem.bom_parent[row]]
        np.add.at(needed, problem.bom_component[row], more)
    return needed, pieces
