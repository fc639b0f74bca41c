"""The search's records of a plant, which all particles start from."""

import numpy as np

from pmd.model import Problem
from pmd.model.arrays import Counts, Floats
from pmd.model.validity import bill_spans, by_day, closed_days, option_spans, step_spans
from pmd.solvers.horizon.local_search import records
from pmd.solvers.horizon.local_search.records import Array
from pmd.solvers.horizon.presolve.explosion import explode, first_days
from pmd.solvers.horizon.presolve.grids import item_grid, machine_grid

DAYS_PER_RUN = 3  # a guess, which only spreads setups over lots in estimates


class PlantArrays:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.explosion = explode(problem)
        self.is_closed = closed_days(problem)
        self.item_grid = item_grid(problem, self.explosion.need)
        self.machine_grid = machine_grid(problem)
        self.line_order = np.argsort(problem.line_item, kind="stable")
        self.has_machines = self._has_machines()
        self.first_days = first_days(
            problem, self.explosion.level, self.item_grid.supply, self.has_machines
        )
        self.checkpoint_item, self.checkpoint_day = self._checkpoints()
        self.items = self._items()
        self.components, self.parents = self._links()
        self.steps, self.options = self._steps(), self._options()
        self.machine_options = np.argsort(problem.option_machine, kind="stable").astype(np.int32)
        self.machines = np.zeros(problem.machine_count, records.MACHINE)
        _group(self.machines, "option", problem.option_machine)
        self.resources = self._resources()
        self.machine_group = machine_groups(problem)

    @property
    def size(self) -> int:
        """About how many choices a plan has."""
        problem = self.problem
        return len(problem.line_item) + int(problem.item_is_made.sum()) * problem.days

    @property
    def journal_length(self) -> int:
        """Half of it holds a move that touches every item, and half the longest single change."""
        problem = self.problem
        return 16 * (1000 + len(problem.bom_parent) + len(self.options) + 40 * problem.days)

    def _has_machines(self) -> Array:
        problem, grid = self.problem, self.machine_grid
        fits = (grid.minutes + grid.setup_minutes)[:, None] <= grid.capacity[problem.option_machine]
        fits &= by_day(problem, option_spans(problem))
        has_machines = ~self.is_closed
        if len(fits):
            step_fits = np.logical_or.reduceat(fits, problem.option_start[:-1])
            step_fits |= ~by_day(problem, step_spans(problem))
            np.logical_and.at(has_machines, problem.step_item, step_fits)
        return has_machines

    def _checkpoints(self) -> tuple[Counts, Counts]:
        """Until more can be had, stock is lowest on the eve of a receipt."""
        supply, open_day = self.item_grid.supply, self.first_days.arrival[:, None]
        day = np.arange(self.problem.days)
        is_eve = (np.diff(supply, axis=1, append=np.inf) > 0) | (day == open_day - 1)
        item, eve = np.nonzero(is_eve & (day < open_day) & (self.explosion.need > 0)[:, None])
        return item, eve

    def _items(self) -> Array:
        problem, grid, explosion = self.problem, self.item_grid, self.explosion
        items = np.zeros(problem.item_count, records.ITEM)
        items["lot"], items["unit"] = grid.lot, grid.unit
        items["holding_cost"] = problem.item_holding_cost * grid.step
        items["held"] = grid.supply.sum(axis=1)
        items["released"] = problem.item_released - problem.item_under_way
        runs = np.clip(explosion.calls, 1, max(1.0, problem.days / DAYS_PER_RUN))
        items["run_lots"] = np.maximum(1, explosion.need / problem.item_lot_size / runs)
        items["is_made"], items["level"] = problem.item_is_made, explosion.level
        items["lead_days"] = np.minimum(problem.item_lead_days, problem.days)
        items["first_build_day"], items["open_day"] = self.first_days
        items["freed_day"] = problem.days
        _group(items, "component", problem.bom_parent)
        _group(items, "parent", problem.bom_component)
        _group(items, "step", problem.step_item)
        _group(items, "line", problem.line_item)
        _group(items, "checkpoint", self.checkpoint_item, problem.capacity.size)
        return items

    def _links(self) -> tuple[Array, Array]:
        problem = self.problem
        components, parents = (np.zeros(len(problem.bom_parent), records.LINK) for _ in range(2))
        components["item"], parents["item"] = problem.bom_component, problem.bom_parent
        components["per_lot"] = parents["per_lot"] = self.item_grid.per_lot
        for links in components, parents:
            links["first_day"], links["end_day"] = bill_spans(problem).T
        return components, parents[np.argsort(problem.bom_component, kind="stable")]

    def _steps(self) -> Array:
        problem = self.problem
        steps = np.zeros(len(problem.step_item), records.STEP)
        steps["under_way"] = problem.item_under_way[problem.step_item] - problem.step_done
        steps["first_day"], steps["end_day"] = step_spans(problem).T
        _group(steps, "option", problem.option_step)
        return steps

    def _options(self) -> Array:
        problem, grid = self.problem, self.machine_grid
        options = np.zeros(len(problem.option_machine), records.OPTION)
        options["minutes"], options["setup_minutes"] = grid.minutes, grid.setup_minutes
        options["setup_cost"] = problem.option_setup_cost
        options["released"], options["machine"] = problem.option_released, problem.option_machine
        options["item"], options["step"] = problem.option_item, problem.option_step
        options["first_day"], options["end_day"] = option_spans(problem).T
        return options

    def _resources(self) -> Array:
        problem, item, day = self.problem, self.checkpoint_item, self.checkpoint_day
        capacity, supply = self.machine_grid.capacity, self.item_grid.supply
        resources = np.zeros(capacity.size + len(item), records.RESOURCE)
        resources["capacity"] = np.append(capacity, supply[item, day])
        resources["excess"] = -resources["capacity"]
        resources["day"] = np.append(np.tile(np.arange(problem.days), len(capacity)), day)
        resources["item"][capacity.size :] = item
        per_call = self.explosion.need / np.maximum(1, self.explosion.calls) / self.item_grid.step
        chunk = np.append(np.repeat(self._machine_chunks(), problem.days), per_call[item])
        resources["chunk"] = np.maximum(1, chunk)
        return resources

    def _machine_chunks(self) -> Floats:
        """A setup and the lots for a typical line, but no more than a share of the day."""
        problem, options = self.problem, self.options
        lots = self.explosion.need / np.maximum(1, self.explosion.calls) / problem.item_lot_size
        minutes = options["setup_minutes"] + options["minutes"] * np.ceil(lots[options["item"]])
        machine, count = problem.option_machine, problem.machine_count
        mean = np.bincount(machine, minutes, count) / np.bincount(machine, None, count).clip(1)
        return np.asarray(np.minimum(mean, self.machine_grid.capacity.max(axis=1) / 3), np.float64)


def machine_groups(problem: Problem) -> Counts:
    """By machine. Those that share a step, directly or through others, have the same number."""
    group, machine = np.arange(problem.machine_count), problem.option_machine
    while len(machine):
        lowest = np.minimum.reduceat(group[machine], problem.option_start[:-1])[problem.option_step]
        if (lowest == group[machine]).all():
            break
        np.minimum.at(group, machine, lowest)
    return group


def _group(owners: Array, name: str, owner: Counts, offset: int = 0) -> None:
    """Set each owner's range in an array that is sorted by `owner`."""
    counts = np.bincount(owner, minlength=len(owners))
    owners[f"end_{name}"] = offset + counts.cumsum()
    owners[f"first_{name}"] = owners[f"end_{name}"] - counts
