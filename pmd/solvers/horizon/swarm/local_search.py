"""One plan in the compiled search's arrays, and the calls that work on it."""

from collections.abc import Callable

import numpy as np

from pmd.model import Plan
from pmd.model.arrays import Counts, Floats
from pmd.model.shipments import next_ship_days, on_ship_days
from pmd.model.validity import by_day, option_spans
from pmd.solvers.horizon.local_search import entry, records
from pmd.solvers.horizon.presolve.plant_arrays import PlantArrays
from pmd.solvers.horizon.swarm.objective import Objective
from pmd.solvers.horizon.tuning import Tuning

WORK_PER_SECOND = 5e7  # on one core, roughly; it sizes steps, and the clock has the last word
SOONER = 1e-7  # of a margin: what a day's wait costs a line that is never late
_NO_SUBJECTS = np.zeros(0, np.int64)


class LocalSearch:
    """Holds nothing until `take_in`."""

    def __init__(
        self,
        plant: PlantArrays,
        objective: Objective,
        tuning: Tuning,
        seed: int,
        run: entry.Run | None = None,
    ) -> None:
        self.plant, self.objective, self.tuning = plant, objective, tuning
        self.state = _empty_state(plant, objective, tuning, seed)
        self.totals, self.resources = self.state.totals[0], self.state.resources
        self._table, self._run = records.STATE.table_of(self.state), run or entry.compiled()

    @property
    def is_feasible(self) -> bool:
        return not (self.totals["overloaded_count"] or self.totals["forbidden_count"])

    def act(self, action: int, subjects: Counts = _NO_SUBJECTS, work: float = 0.0) -> int:
        return self._run(self._table, action, subjects, float(work))

    def pass_over(self, action: int, subjects: Counts, is_over: Callable[[], bool]) -> None:
        """Its first 5 ms are done even if the time is over, so a stall leaves no plan empty."""
        subjects = np.ascontiguousarray(subjects, np.int64)
        while len(subjects):
            subjects = subjects[self.act(action, subjects, WORK_PER_SECOND / 200) :]
            if is_over():
                break

    def take_in(self, schedule: Plan) -> None:
        """It need not be feasible: lots are added and dropped until they match its shipments."""
        plant, state, problem = self.plant, self.state, self.plant.problem
        shipments = on_ship_days(problem, schedule.shipments) * (self.objective.weight > 0)[:, None]
        day, (first_day, _) = np.arange(problem.days), plant.first_days
        can_build = (day >= first_day[:, None]) & (day + problem.item_lead_days[:, None] < len(day))
        builds, lots = schedule.builds.copy(), schedule.lots.copy()
        builds[:, 0] -= problem.item_under_way
        if problem.validity:
            can_build &= plant.has_machines
            lots *= by_day(problem, option_spans(problem))
        builds *= can_build
        builds[:, 0] = np.maximum(builds[:, 0], state.items["released"])
        lots[:, 0] = np.maximum(lots[:, 0], problem.option_released)
        state.shipments[:] = shipments[plant.line_order].ravel()
        state.builds[:], state.lots[:] = builds.ravel(), lots.ravel()
        self.act(entry.TAKE_IN)

    def schedule(self) -> Plan:
        problem, state = self.plant.problem, self.state
        builds, lots, by_item = (
            table.reshape(-1, problem.days).astype(np.int64)
            for table in (state.builds, state.lots, state.shipments)
        )
        builds[:, 0] += problem.item_under_way
        shipments = np.empty_like(by_item)
        shipments[self.plant.line_order] = by_item
        return Plan(builds, lots, shipments)


def _empty_state(
    plant: PlantArrays, objective: Objective, tuning: Tuning, seed: int
) -> records.State:
    problem, days = plant.problem, plant.problem.days
    made = np.flatnonzero(problem.item_is_made & (plant.explosion.need > 0)).astype(np.int32)
    levels = int(plant.explosion.level.max(initial=0)) + 1
    totals = np.zeros(1, records.TOTALS)
    totals["days"], totals["machine_days"] = days, problem.capacity.size
    totals["level_count"] = totals["first_level"] = levels
    totals["made_count"], totals["change_cost"] = len(made), objective.change_cost
    totals["later_change_cost"] = objective.later_change_cost
    totals["random_state"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)

    items, options = plant.items.copy(), plant.options.copy()
    items["holding_cost"] *= objective.counts_costs
    options["setup_cost"] *= objective.counts_costs
    totals["value"] = -(items["holding_cost"] @ items["held"])
    anchor_lots = np.zeros(len(options) * days)
    if objective.anchor_lots is not None:
        anchor_lots[:] = objective.anchor_lots.ravel()
    lines, promised = _lines(plant, objective)
    return records.State(
        totals=totals,
        tuning=np.array([tuple(map(vars(tuning).get, records.TUNING.names or ()))], records.TUNING),
        items=items,
        components=plant.components,
        parents=plant.parents,
        steps=plant.steps,
        options=options,
        machines=plant.machines,
        resources=plant.resources.copy(),
        lines=lines,
        journal=np.empty(plant.journal_length, records.CHANGE),
        cuts=np.zeros(64, records.CUT),
        machine_options=plant.machine_options,
        made_items=made,
        overloaded=np.zeros(len(plant.resources), np.int32),
        queue=np.full(levels, records.NOBODY, np.int32),
        path=np.zeros(2 * levels + 2, np.int32),
        ship_day=next_ship_days(problem).astype(np.int32),
        is_closed=plant.is_closed.ravel().astype(np.int32),
        stock=plant.item_grid.supply.ravel().copy(),
        builds=np.zeros(len(items) * days),
        lots=np.zeros(len(options) * days),
        anchor_lots=anchor_lots,
        shipments=np.zeros(len(lines) * days),
        promised=promised,
        piece_price=np.zeros(len(items) * days),
        component_price=np.zeros(len(items) * days),
    )


def _lines(plant: PlantArrays, objective: Objective) -> tuple[records.Array, Floats]:
    problem, weight = plant.problem, objective.weight
    lines = np.zeros(len(weight), records.LINE)
    lines["quantity"] = problem.line_quantity * ((weight > 0) & (problem.line_margin > 0))
    lines["minimum"], lines["item"] = problem.line_minimum, problem.line_item
    lines["margin"] = weight * problem.line_margin
    never_late = problem.line_late_cost == 0
    lines["late_cost"] = weight * np.where(
        never_late, SOONER * problem.line_margin, problem.line_late_cost
    )
    lines["first_day"], lines["is_due"] = problem.line_first_day, problem.line_is_due
    promised = np.zeros((len(lines), problem.days))
    if objective.promised is not None:
        promised = objective.promised.cumsum(axis=1, dtype=np.float64)
        lines["has_promise"] = (promised[:, -1] > 0) & (lines["quantity"] > 0)
        lines["promise_cost"] = objective.promise_cost
    return lines[plant.line_order], promised[plant.line_order].ravel()
