"""A horizon of one day and two levels, as the problem of the one-day search."""

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Counts
from pmd.model.horizon.bills import entries_of
from pmd.model.horizon.netting import with_assembly
from pmd.model.horizon.problem import HorizonProblem
from pmd.model.horizon.schedule import Schedule
from pmd.model.horizon.solution import HorizonSolution
from pmd.model.horizon.stock import receipts_by_day
from pmd.model.one_day.problem import Problem
from pmd.model.solution import Plan, Solution


def beyond_one_day(problem: HorizonProblem) -> list[str]:
    """What the problem has that the one-day model lacks."""
    made, component = problem.item_is_made, problem.bom_component
    routed, ordered = np.diff(problem.step_start) > 0, _among(problem, problem.line_item)
    is_drawn = routed[problem.bom_parent]
    material, part = _among(problem, component[is_drawn]), _among(problem, component[~is_drawn])
    assembled = made & ~routed
    features = {
        "several days": problem.days > 1,
        "setups": problem.option_setup_minutes.any() or problem.option_setup_cost.any(),
        "holding costs": problem.item_holding_cost.any(),
        "lead times": problem.item_lead_days[made].any(),
        "purchases": (~made & (problem.item_lead_days == 0)).any(),
        "lots that are under way": problem.item_under_way.any(),
        "bills of more than products, parts and materials": (
            (material & (made | part | ordered)).any() or (assembled & part).any()
        ),
        "products that are assembled in lots": (problem.item_lot_size[assembled] > 1).any(),
    }
    return [name for name, applies in features.items() if applies]


class OneDayView:
    """For a problem with nothing `beyond_one_day`. Each item is a product, a part and a material,
    and plays only the roles that it has. An ordered part is a product of one such part."""

    def __init__(self, horizon: HorizonProblem) -> None:
        self._horizon, count = horizon, horizon.item_count
        routed = np.diff(horizon.step_start) > 0
        assembled = horizon.item_is_made & ~routed
        supply = horizon.item_stock + receipts_by_day(horizon)[:, 0]

        rows, _ = entries_of(horizon.bom_start, np.flatnonzero(assembled))
        sold = np.flatnonzero(~assembled & _among(horizon, horizon.line_item))
        product = np.append(horizon.bom_parent[rows], sold)
        by_product = np.argsort(product, kind="stable")
        each = np.append(horizon.bom_quantity[rows], np.full(len(sold), horizon.scale, object))

        # Drawing a material is a step with one option, after the routing's steps.
        draws, _ = entries_of(horizon.bom_start, np.flatnonzero(routed))
        drawn_by = horizon.bom_parent[draws]
        self._materials, material = np.unique(horizon.bom_component[draws], return_inverse=True)
        part = np.append(horizon.option_item, drawn_by)
        self._order = order = np.argsort(part, kind="stable")
        self._drawn_by = drawn_by
        step = np.append(horizon.option_step, len(horizon.step_done) + np.arange(len(draws)))[order]
        first = np.flatnonzero(np.diff(step, prepend=-1))
        usage = horizon.bom_quantity[draws] * horizon.item_lot_size[drawn_by]

        self.problem = Problem(
            scale=horizon.scale,
            line_product=horizon.line_item,
            line_quantity=horizon.line_quantity,
            line_minimum=horizon.line_minimum,
            line_margin=horizon.line_margin,
            line_tier=horizon.line_tier,
            line_due=(~horizon.line_is_due).astype(np.int64),
            product_stock=(supply * assembled // horizon.scale).astype(np.int64),
            bom_start=np.searchsorted(product[by_product], np.arange(count + 1)),
            bom_part=np.append(horizon.bom_component[rows], sold)[by_product],
            bom_quantity=each[by_product],
            part_lot_size=horizon.item_lot_size,
            part_stock=supply,
            step_start=np.searchsorted(part[order][first], np.arange(count + 1)),
            option_start=np.append(first, len(order)),
            option_resource=np.append(horizon.option_machine, horizon.machine_count + material)[
                order
            ],
            option_usage=np.append(horizon.option_minutes, usage)[order],
            option_released=np.append(horizon.option_released, draws * 0)[order],
            machine_count=horizon.machine_count,
            resource_capacity=np.append(horizon.capacity[:, 0], supply[self._materials]),
        )

    def plan_of(self, schedule: Schedule) -> Plan:
        lots = np.append(schedule.lots[:, 0], schedule.builds[self._drawn_by, 0])
        return Plan(schedule.units, lots[self._order])

    def items_of(self, resources: Counts) -> Counts:
        """Of those resources that are materials."""
        material = resources - self._horizon.machine_count
        return self._materials[material[material >= 0]]

    def solution_of(self, found: Solution) -> HorizonSolution:
        lots = found.plan.lots[np.argsort(self._order)][: len(self._horizon.option_machine)]
        return as_horizon_solution(self._horizon, found, lots, self._materials)


def as_horizon_solution(
    horizon: HorizonProblem, found: Solution, lots: Counts, materials: Counts
) -> HorizonSolution:
    """`lots` are by the horizon's options. `materials` are the items of the one-day resources."""
    item_prices = np.zeros((horizon.item_count, 1))
    item_prices[materials, 0] = found.prices[horizon.machine_count :]
    return HorizonSolution(
        with_assembly(horizon, lots[:, None], found.plan.units[:, None]),
        found.bound,
        found.stop_reason,
        found.seconds,
        found.convergence,
        found.prices[: horizon.machine_count, None],
        item_prices,
        found.notes,
    )


def _among(problem: HorizonProblem, items: Counts) -> NDArray[np.bool_]:
    return np.isin(np.arange(problem.item_count), items)
