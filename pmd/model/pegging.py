"""Which stock, receipt, build or purchase serves which line, through every level.

Each item's supplies go to its needs first come, first served. What a build draws is shared among
the lines that take its pieces, so a lot's surplus pieces count with the lines that caused it.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Counts, Floats
from pmd.model.bills import entries_of, levels
from pmd.model.problem import Problem
from pmd.model.substitution import Use
from pmd.model.validity import is_drawn

SLIVER = 1e-10
"""The share of an item's needs below which a peg is a rounding error."""


class Needs(NamedTuple):
    item: Counts
    day: Counts
    rank: Counts  # of the line; on one day the lower is served first
    quantity: Floats


class Supplies(NamedTuple):
    """Those of one item are in the order in which they are taken."""

    item: Counts
    day: Counts  # on which a build draws
    quantity: Floats
    drawing: Floats  # the pieces whose components it draws; 0 unless it is a build


class Pegs(NamedTuple):
    supply: Counts
    rank: Counts
    quantity: Floats


_Table = TypeVar("_Table", Needs, Pegs)


def peg(
    problem: Problem,
    needs: Needs,
    supplies: Supplies,
    *,
    nobody: int,
    followed: NDArray[np.bool_] | None = None,
    uses: Sequence[Use] = (),
) -> Pegs:
    """`nobody` is the last rank, which stands for no line. Only `followed` items are pegged."""
    each, found = problem.as_floats(problem.bom_quantity), []
    for items in levels(problem):
        is_here = np.zeros(problem.item_count, bool)
        is_here[items] = True if followed is None else followed[items]
        now, here = is_here[needs.item], np.flatnonzero(is_here[supplies.item])
        here = here[np.argsort(supplies.item[here], kind="stable")]
        pegs = _first_come(_rows(needs, now), supplies, here, nobody)
        found.append(pegs)

        untaken = np.setdiff1d(here[supplies.drawing[here] > 0], pegs.supply)
        idle = Pegs(untaken, np.full(len(untaken), nobody), supplies.quantity[untaken])
        drawn = _drawn_by(problem, each, supplies, _joined(pegs, idle), uses)
        needs = _joined(_rows(needs, ~now), drawn)
        if followed is not None:
            needs = _rows(needs, followed[needs.item])
    none = Pegs(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))
    return _joined(none, *found)


def tree_sizes(problem: Problem) -> Floats:
    """By item: about how many items a line for it reaches."""
    sizes = np.ones(problem.item_count)
    for items in reversed(list(levels(problem))):
        row, position = entries_of(problem.bom_start, items)
        below = np.bincount(position, sizes[problem.bom_component[row]], len(items))
        sizes[items] = np.minimum(1 + below, problem.item_count)
    return sizes


def _first_come(needs: Needs, supplies: Supplies, here: Counts, nobody: int) -> Pegs:
    """Lay each item's needs and supplies end to end along one unit of an axis, and cut both."""
    days = int(needs.day.max(initial=0)) + 1
    order = np.argsort((needs.item * days + needs.day) * (nobody + 1) + needs.rank)
    item, rank, quantity = needs.item[order], needs.rank[order], needs.quantity[order]
    items, place = np.unique(item, return_inverse=True)
    total = np.bincount(place, quantity)
    here = here[np.isin(supplies.item[here], items)]
    supply_place = np.searchsorted(items, supplies.item[here])
    need_ends = _ends(place, quantity / total[place])
    supply_ends = _ends(supply_place, np.minimum(supplies.quantity[here] / total[supply_place], 1))

    cuts = np.unique(np.concatenate([[0], need_ends, supply_ends]))
    widths = np.diff(cuts)
    middles, widths = (cuts[:-1] + widths / 2)[widths > SLIVER], widths[widths > SLIVER]
    need = np.searchsorted(need_ends, middles).clip(max=len(item) - 1)
    supply = np.searchsorted(supply_ends, middles)
    is_met = np.append(supply_place, -1)[supply] == place[need]
    need, supply, widths = need[is_met], supply[is_met], widths[is_met]

    keys, peg_of = np.unique(here[supply] * (nobody + 1) + rank[need], return_inverse=True)
    pegged = np.bincount(peg_of, widths * total[place[need]]).astype(np.float64)
    supply, rank = np.divmod(keys, nobody + 1)
    # Rounding on the axis can overstate a supply that is tiny beside its item's needs.
    pegged *= np.minimum(supplies.quantity[supply] / np.bincount(supply, pegged)[supply], 1)
    kept = pegged > 0
    return Pegs(supply[kept], rank[kept], pegged[kept])


def _ends(place: Counts, shares: Floats) -> Floats:
    so_far = np.cumsum(shares)
    first = np.searchsorted(place, place)
    return np.asarray(place + np.minimum(so_far - so_far[first] + shares[first], 1), np.float64)


def _drawn_by(
    problem: Problem, each: Floats, supplies: Supplies, pegs: Pegs, uses: Sequence[Use]
) -> Needs:
    pegs = _rows(pegs, supplies.drawing[pegs.supply] > 0)
    taken = np.bincount(pegs.supply, pegs.quantity)
    pieces = supplies.drawing[pegs.supply] * pegs.quantity / taken[pegs.supply]
    row, of = entries_of(problem.bom_start, supplies.item[pegs.supply])
    day = supplies.day[pegs.supply[of]]
    is_valid = is_drawn(problem, row, day)
    row, of, day = row[is_valid], of[is_valid], day[is_valid]
    needs = Needs(problem.bom_component[row], day, pegs.rank[of], pieces[of] * each[row])
    # All the lines that a day's lots serve share in what was substituted on that day.
    whole, instead = needs.quantity.copy(), []
    for use in uses:
        if (is_own := (row == use.row) & (day == use.day)).any():
            share, own = whole[is_own] / whole[is_own].sum(), _rows(needs, is_own)
            needs.quantity[is_own] -= share * (use.replaced / problem.scale)
            quantity = share * (use.quantity / problem.scale)
            instead.append(own._replace(item=own.item * 0 + use.substitute, quantity=quantity))
    return _joined(_rows(needs, needs.quantity > SLIVER * whole), *instead)


def _rows(table: _Table, kept: NDArray[np.bool_]) -> _Table:
    return type(table)._make(column[kept] for column in table)


def _joined(*tables: _Table) -> _Table:
    return type(tables[0])._make(map(np.concatenate, zip(*tables, strict=True)))
