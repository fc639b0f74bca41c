"""A presolved problem as the kernel's records."""

import numpy as np
from numpy.typing import ArrayLike

from pmd.model import Counts, Floats
from pmd.model.arrays import totals
from pmd.solvers.one_day.local_search.kernel import records
from pmd.solvers.one_day.local_search.kernel.records import Records, State
from pmd.solvers.one_day.presolve.presolved import Presolved
from pmd.solvers.one_day.usage import (
    units_to_build,
)


class StateTemplate:
    """The kernel's view of a problem. Amounts off the grid are rounded to the safe side.

    It differs from the problem in two ways. Options on which no lot fits are left out. A part that
    cannot be made, and could run out, has a stand-in that is drawn piece by piece from a resource
    of its own, so that its stock gets a price as a material does.
    """

    def __init__(self, presolved: Presolved, settings: dict[str, float]) -> None:
        problem, supply = presolved.problem, presolved.supply
        self._presolved, self._settings = presolved, settings
        self._quantity = np.ceil(supply.bom_quantity)
        part_count = len(problem.part_stock)
        most_built = units_to_build(problem, presolved.demand.product, presolved.most_units)
        most_used = totals(
            problem.bom_part, self._quantity * most_built[problem.bom_product], part_count
        )
        self.bought = np.flatnonzero((most_used > supply.part_stock // 1) & (supply.most_made == 0))
        self.options = np.flatnonzero(supply.option_most > 0)

        stand_in = np.arange(part_count)
        stand_in[self.bought] = part_count + np.arange(len(self.bought))
        self._bom_part = stand_in[problem.bom_part]
        self._part_count = part_count + len(self.bought)
        self._state = self._build()

    def new_state(self) -> State:
        return State(*(array.copy() for array in self._state))

    def kernel_lots(self, lots: Counts | Floats) -> Floats:
        """A candidate's lots, by the kernel's options. The bought parts' draws come last."""
        return np.append(lots[self.options], np.zeros(len(self.bought)))

    def candidate_lots(self, lots: Floats) -> Counts:
        by_option = np.zeros(len(self._presolved.problem.option_resource), np.int64)
        by_option[self.options] = lots[: len(self.options)]
        return by_option

    def _build(self) -> State:
        presolved, problem, demand = (
            self._presolved,
            self._presolved.problem,
            self._presolved.demand,
        )
        product_items, item_start = _grouped(demand.product, len(problem.product_stock))
        is_ordered = np.diff(item_start)[problem.bom_product] > 0
        users, user_start = _grouped(self._bom_part[is_ordered], self._part_count)
        steps, options = self._steps_and_options()
        parts = self._parts(steps, user_start)
        resources, resource_options = self._resources(options)
        items, promises = self._items(parts), presolved.promises
        return State(
            items=items,
            slices=_table(
                records.SLICE, quantity=demand.slice_quantity, margin=demand.slice_margin
            ),
            promises=_table(records.PROMISE, units=promises.units, cost=promises.cost),
            products=_table(
                records.PRODUCT,
                stock=problem.product_stock,
                **_ranges("entry", problem.bom_start),
                **_ranges("item", item_start),
            ),
            bom=_table(
                records.BOM_ENTRY,
                quantity=self._quantity,
                part=self._bom_part,
                product=problem.bom_product,
            ),
            parts=parts,
            steps=steps,
            options=options,
            resources=resources,
            tiers=_table(
                records.TIER, **_ranges("item", _grouped(demand.tier, problem.tier_count)[1])
            ),
            part_users=np.flatnonzero(is_ordered)[users].astype(np.int32),
            product_items=product_items,
            resource_options=resource_options,
            open_items=np.zeros(len(items), np.int32),
            open_steps=np.flatnonzero(steps["end_option"] - steps["first_option"] > 1).astype("i4"),
            traders=np.zeros(len(items), np.int32),
            window=np.zeros(3 * records.WINDOW, np.float32),
            journal=np.zeros(self._journal_size(steps), records.CHANGE),
            unsaved=np.zeros(len(items) + len(options), records.CHANGE),
            tally=_table(records.TALLY, bonus=[presolved.preferences.completion_bonus]),
            settings=np.zeros(1, records.SETTINGS),
        )

    def _steps_and_options(self) -> tuple[Records, Records]:
        presolved, problem, supply = (
            self._presolved,
            self._presolved.problem,
            self._presolved.supply,
        )
        kept_steps, option_step = np.unique(problem.option_step[self.options], return_inverse=True)
        draws = np.arange(len(self.bought))
        options = _table(
            records.OPTION,
            usage=np.append(np.ceil(supply.option_usage[self.options]), np.ones(len(draws))),
            resource=np.append(problem.option_resource[self.options], len(supply.capacity) + draws),
            step=np.append(option_step, len(kept_steps) + draws),
            add_cost=self.kernel_lots(presolved.change_costs),
            anchor=self.kernel_lots(presolved.anchor.lots) if presolved.anchor else 0,
        )
        steps = _table(
            records.STEP,
            part=np.append(problem.step_part[kept_steps], len(problem.part_stock) + draws),
            owed=np.append(supply.step_owed[kept_steps], np.zeros(len(draws))),
            **_ranges("option", _grouped(options["step"], len(kept_steps) + len(draws))[1]),
        )
        return steps, options

    def _parts(self, steps: Records, user_start: Counts) -> Records:
        supply, ones = self._presolved.supply, np.ones(len(self.bought))
        lot_size = np.append((supply.lot_size // 1).clip(1), ones)
        return _table(
            records.PART,
            lot_size=lot_size,
            per_lot=1 / lot_size,
            stock=np.append(supply.part_stock // 1, 0 * ones),
            **_ranges("step", _grouped(steps["part"], self._part_count)[1]),
            **_ranges("user", user_start),
        )

    def _resources(self, options: Records) -> tuple[Records, Records]:
        problem, supply = self._presolved.problem, self._presolved.supply
        capacity = np.append(supply.capacity, supply.part_stock[self.bought]) // 1
        resource_options, option_start = _grouped(options["resource"], len(capacity))
        # Weighted by load, so that a host of tiny lots does not hide the ones that fill it.
        load = options["usage"] * self.kernel_lots(supply.option_most)
        total = totals(options["resource"], load, len(capacity))
        lot = totals(options["resource"], load * options["usage"], len(capacity)) / total.clip(1)
        largest_draw = np.ones(len(supply.lot_size))
        np.maximum.at(largest_draw, problem.bom_part, self._quantity)
        lot[len(supply.capacity) :] = largest_draw[self.bought]
        resources = _table(
            records.RESOURCE, capacity=capacity, lot=lot.clip(1), **_ranges("option", option_start)
        )
        return resources, resource_options

    def _items(self, parts: Records) -> Records:
        problem, demand = self._presolved.problem, self._presolved.demand
        is_made = self._presolved.supply.most_made[problem.bom_part] > 0
        lots = self._quantity * parts["per_lot"][self._bom_part] * is_made
        lots_per_unit = totals(problem.bom_product, lots, len(problem.product_stock))
        return _table(
            records.ITEM,
            most=self._presolved.most_units,
            minimum=demand.minimum,
            full=demand.quantity,
            stride=np.minimum(4 / lots_per_unit.clip(1e-15)[demand.product], demand.quantity) + 1,
            product=demand.product,
            tier=demand.tier,
            **_ranges("slice", demand.slice_start),
            **_ranges("promise", _grouped(self._presolved.promises.item, len(demand.product))[1]),
        )

    def _journal_size(self, steps: Records) -> int:
        problem = self._presolved.problem
        per_step = steps["end_option"] - steps["first_option"] + 4
        per_part = totals(steps["part"], per_step, self._part_count)
        per_product = totals(
            problem.bom_product, per_part[self._bom_part], len(problem.product_stock)
        )
        longest = max(per_product.max(initial=0), per_step.max(initial=0))
        lengths = "chain_length", "shift_chain_length", "most_cuts", "takers"
        most_changes = 3 + sum(self._settings[name] for name in lengths)
        return int(most_changes * (longest + 4))


def _table(dtype: np.dtype[np.void], **fields: ArrayLike) -> Records:
    table = np.zeros(np.broadcast_shapes(*map(np.shape, fields.values())), dtype)
    for name, values in fields.items():
        table[name] = values
    return table


def _ranges(name: str, starts: Counts) -> dict[str, Counts]:
    return {f"first_{name}": starts[:-1], f"end_{name}": starts[1:]}


def _grouped(owner: Counts, count: int) -> tuple[Records, Counts]:
    """The entries in order of their owners, and where each owner's begin."""
    order = np.argsort(owner, kind="stable")
    return order.astype(np.int32), np.searchsorted(owner[order], np.arange(count + 1))
