"""One stage as an integer programme."""

import numpy as np

from pmd.model import Counts, Floats
from pmd.model.arrays import totals
from pmd.solvers.mip.matrix import MatrixBuilder
from pmd.solvers.one_day.presolve.demand import totals_before
from pmd.solvers.one_day.presolve.presolved import Candidate, Presolved, Stage
from pmd.solvers.one_day.usage import (
    lots_by_step,
    units_to_build,
)


class Programme:
    """Columns: units of each slice, units built of each product, lots of each part and option.

    With `preferences`, the objective is the score less `offset`; without, throughput.
    `near` is a solution of the relaxation, which further cuts then rule out.
    """

    def __init__(
        self,
        presolved: Presolved,
        stage: Stage,
        *,
        preferences: bool,
        relaxed: bool = False,
        near: Floats | None = None,
    ) -> None:
        self._presolved = presolved
        self._builder = MatrixBuilder()
        self._add_mix(stage)
        self._add_parts()
        self._add_lots()
        self._add_change_costs(stage, preferences)
        self._add_first_lot_cuts()
        if near is not None:
            self._add_last_lot_cuts(near)
        self._add_minimums(relaxed)
        self._add_floors(stage)
        self._add_completion(stage, preferences)
        self._add_promises(stage, preferences)
        self.matrix = self._builder.build()

    def candidate_of(self, values: Floats) -> Candidate:
        demand, whole = self._presolved.demand, np.rint(values).astype(np.int64)
        units = totals(demand.slice_item, whole[self._slices], len(demand.product))
        return Candidate(units, whole[self._lots])

    def values_of(self, candidate: Candidate) -> Floats:
        presolved, problem = self._presolved, self._presolved.problem
        values = np.zeros(len(self.matrix.gain))
        values[self._slices] = presolved.demand.slice_units(candidate.units)
        values[self._built] = units_to_build(problem, presolved.demand.product, candidate.units)
        passed = lots_by_step(problem, candidate.lots)
        values[self._made[problem.step_part]] = passed - presolved.supply.step_owed
        values[self._lots] = candidate.lots
        values[self._shipped] = candidate.units[self._has_minimum] > 0
        values[self._full] = (candidate.units == presolved.demand.quantity)[self._may_complete]
        values[self._broken] = presolved.promises.broken(candidate.units)[self._at_stake]
        if len(self._dropped) and presolved.anchor:
            values[self._dropped] = (presolved.anchor.lots - candidate.lots)[self._anchored].clip(0)
        return values

    def _add_mix(self, stage: Stage) -> None:
        presolved, demand, builder = self._presolved, self._presolved.demand, self._builder
        least, self._most_units = presolved.unit_limits(stage)
        self._slices = builder.columns(
            demand.slice_units(self._most_units),
            lower=demand.slice_units(least),
            gain=demand.slice_margin,
        )
        stock = presolved.problem.product_stock
        wanted = totals(demand.product, self._most_units, len(stock)) - stock
        self._most_built = wanted.clip(0, presolved.supply.most_built)
        self._built = builder.columns(self._most_built)
        for has_stock in (False, True):
            chosen = (stock > 0) == has_stock
            rows = _spread(chosen, builder.rows(stock[chosen], equation=not has_stock))
            self._add_item_units(rows[demand.product], 1)
            builder.add(rows[chosen], self._built[chosen], -1)

    def _add_parts(self) -> None:
        problem, supply, builder = self._presolved.problem, self._presolved.supply, self._builder
        most_used = supply.bom_quantity * self._most_built[problem.bom_product]
        most_short = totals(problem.bom_part, most_used, len(supply.lot_size)) - supply.part_stock
        # Pieces of a lot that nothing could use are not counted, which tightens the relaxation.
        self._useful_lot = np.minimum(supply.lot_size, np.ceil(most_short).clip(1))
        wanted = np.ceil(most_short.clip(0) / supply.lot_size)
        self._made = builder.columns(np.minimum(wanted, supply.most_made))
        self._part_unit = unit = _row_units(supply.bom_quantity, problem.bom_part, len(wanted))
        self._parts = rows = builder.rows(supply.part_stock / unit)
        pieces = supply.bom_quantity / unit[problem.bom_part]
        builder.add(rows[problem.bom_part], self._built[problem.bom_product], pieces)
        builder.add(rows, self._made, -self._useful_lot / unit)

    def _add_lots(self) -> None:
        problem, supply, builder = self._presolved.problem, self._presolved.supply, self._builder
        has_choice = np.diff(problem.option_start) > 1
        is_choice = has_choice[problem.option_step]
        # A step with one option needs no column of its own: its lots are the part's.
        self._lots = self._made[problem.option_part]
        self._lots[is_choice] = builder.columns(supply.option_most[is_choice])
        steps = _spread(has_choice, builder.rows(supply.step_owed[has_choice], equation=True))
        builder.add(steps[problem.option_step[is_choice]], self._lots[is_choice], 1)
        builder.add(steps[has_choice], self._made[problem.step_part[has_choice]], -1)

        resource = problem.option_resource
        self._resource_unit = _row_units(supply.option_usage, resource, len(supply.capacity))
        self._resources = builder.rows(supply.capacity / self._resource_unit)
        usage = supply.option_usage / self._resource_unit[resource]
        builder.add(self._resources[resource], self._lots, usage)

    def _add_change_costs(self, stage: Stage, preferences: bool) -> None:
        """Lots added = lots - anchor + dropped, where dropped >= anchor - lots."""
        presolved, builder = self._presolved, self._builder
        costs = presolved.change_costs * preferences
        anchor = presolved.anchor.lots if presolved.anchor else np.zeros(len(costs), np.int64)
        self._anchored = chosen = (costs > 0) & (anchor > 0)
        gain = -(1 + presolved.is_last(stage)) * costs[chosen]
        self._dropped = builder.columns(anchor[chosen], gain=gain)
        rows = builder.rows(-anchor[chosen])
        builder.add(rows, self._lots[chosen], -1)
        builder.add(rows, self._dropped, -1)
        builder.add_gain(self._lots, -costs)
        self.offset = float((costs * anchor).sum())

    def _add_first_lot_cuts(self) -> None:
        """A product that needs less than one lot of a part still needs that whole lot."""
        problem, supply, builder = self._presolved.problem, self._presolved.supply, self._builder
        part, product = problem.bom_part, problem.bom_product
        from_stock = np.floor(supply.part_stock[part] / supply.bom_quantity * (1 + 1e-15))
        beyond_stock = self._most_built[product] - from_stock
        cut = (beyond_stock > 0) & (beyond_stock * supply.bom_quantity < self._useful_lot[part] / 2)
        rows = builder.rows(from_stock[cut])
        builder.add(rows, self._built[product[cut]], 1)
        builder.add(rows, self._made[part[cut]], -beyond_stock[cut])

    def _add_last_lot_cuts(self, near: Floats) -> None:
        """If products in full need a part's last lot only in part, saving it costs that much.

        This is mixed-integer rounding, measured down from the products that are nearly full.
        """
        problem, supply, builder = self._presolved.problem, self._presolved.supply, self._builder
        part, product = problem.bom_part, problem.bom_product
        most = self._most_built[product]
        is_full = near[self._built][product] > most / 2
        pieces = supply.bom_quantity * is_full
        short = totals(part, pieces * most, len(supply.lot_size)) - supply.part_stock
        lots = np.ceil(short / supply.lot_size)
        in_last_lot = short - (lots - 1) * supply.lot_size
        cut = (short > 0) & (in_last_lot > 1e-6 * short)
        saving = np.minimum(
            pieces / in_last_lot[part].clip(1e-9), np.ceil(pieces / supply.lot_size[part])
        )
        rows = _spread(cut, builder.rows((totals(part, saving * most, len(cut)) - lots)[cut]))
        builder.add(rows[part[cut[part]]], self._built[product[cut[part]]], saving[cut[part]])
        builder.add(rows[cut], self._made[cut], -1)

    def _add_minimums(self, relaxed: bool) -> None:
        """In the relaxation, these rows would rule nothing out."""
        builder, minimum = self._builder, self._presolved.demand.minimum
        self._has_minimum = chosen = (minimum > 1) & (not relaxed)
        self._shipped = builder.columns(np.ones(chosen.sum()))
        for sign, units in ((1, self._most_units), (-1, minimum)):
            rows = builder.rows(np.zeros(chosen.sum()))
            self._add_item_units(_spread(chosen, rows), sign)
            builder.add(rows, self._shipped, -sign * units[chosen])

    def _add_floors(self, stage: Stage) -> None:
        presolved, demand = self._presolved, self._presolved.demand
        partly_served = np.zeros(presolved.problem.tier_count, np.bool_)
        earlier = stage.granted
        partly_served[: stage.tier] = (earlier > 0) & (
            earlier < presolved.tier_ceilings[: stage.tier]
        )
        rows = self._builder.rows(-stage.floors[partly_served[: stage.tier]])
        self._add_item_units(_spread(partly_served, rows)[demand.tier], -demand.slice_margin)

    def _add_completion(self, stage: Stage, preferences: bool) -> None:
        builder, quantity = self._builder, self._presolved.demand.quantity
        bonus = self._presolved.preferences.completion_bonus * preferences
        least = self._presolved.least_full_lines(stage) * preferences
        self._may_complete = chosen = (self._most_units == quantity) & bool(bonus or least)
        self._full = builder.columns(np.ones(chosen.sum()), gain=bonus)
        rows = builder.rows(np.zeros(chosen.sum()))
        self._add_item_units(_spread(chosen, rows), -1)
        builder.add(rows, self._full, quantity[chosen])
        if least:
            builder.add(builder.rows([-least]), self._full, -1)

    def _add_promises(self, stage: Stage, preferences: bool) -> None:
        """An item's units are at least a promise's, unless it is broken."""
        builder, demand, promises = self._builder, self._presolved.demand, self._presolved.promises
        costs = self._presolved.promise_costs(stage) * preferences
        self._at_stake = chosen = costs > 0
        item, units = promises.item[chosen], promises.units[chosen]
        self._broken = builder.columns(np.ones(len(item)), gain=-costs[chosen])
        rows = builder.rows(-units)
        builder.add(rows, self._broken, -units)
        counts = np.diff(demand.slice_start)[item]
        promise = np.repeat(np.arange(len(item)), counts)
        slices = demand.slice_start[item[promise]] + totals_before(np.ones_like(promise), promise)
        builder.add(rows[promise], self._slices[slices], -1)

    def _add_item_units(self, item_rows: Counts, coefficient: float | Floats) -> None:
        """Add each item's units to its row, if it has one."""
        rows = item_rows[self._presolved.demand.slice_item]
        coefficients = np.broadcast_to(coefficient, len(rows))
        self._builder.add(rows[rows >= 0], self._slices[rows >= 0], coefficients[rows >= 0])

    def item_units(self, values: Floats) -> Floats:
        demand = self._presolved.demand
        return totals(demand.slice_item, values[self._slices], len(demand.product))

    def option_lots(self, values: Floats) -> Floats:
        return values[self._lots]

    def part_prices(self, duals: Floats) -> Floats:
        """The value of one more grid step of each part's stock."""
        return np.maximum(duals[self._parts], 0.0) / self._part_unit

    def resource_prices(self, duals: Floats) -> Floats:
        """The value of one more grid step of each resource."""
        return np.maximum(duals[self._resources], 0.0) / self._resource_unit


def _spread(chosen: np.typing.NDArray[np.bool_], numbers: Counts) -> Counts:
    """The numbers at the chosen places, and -1 elsewhere."""
    spread = np.full(len(chosen), -1)
    spread[chosen] = numbers
    return spread


def _row_units(coefficients: Floats, row: Counts, count: int) -> Floats:
    """Powers of two that keep each row's coefficients in the range that HiGHS handles well."""
    largest = np.ones(count)
    np.maximum.at(largest, row, coefficients)
    return np.asarray(2.0 ** (np.ceil(np.log2(largest)) - 17).clip(0))
