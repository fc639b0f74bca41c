"""The integer programme as an analyst would write it, in a form that any solver can load."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pmd.solvers.one_day.day_problem import DayProblem


class Variable(NamedTuple):
    lower: int
    upper: int
    gain: float


class Row(NamedTuple):
    """sum(coefficient x variable) <= limit, or = limit, all times `Programme.scale`."""

    terms: dict[int, int]
    limit: int
    is_equation: bool = False


@dataclass
class Programme:
    """Maximise the gain. Every variable is whole."""

    scale: int
    variables: list[Variable] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def variable(self, upper: int, *, lower: int = 0, gain: float = 0.0) -> int:
        self.variables.append(Variable(int(lower), int(upper), float(gain)))
        return len(self.variables) - 1


def formulate(problem: DayProblem) -> Programme:
    """Units by line, units built by product, lots by part, and lots by machine. No tiers."""
    programme = Programme(problem.scale)
    built = _add_products(programme, problem, _add_lines(programme, problem))
    _add_resources(programme, problem, _add_parts(programme, problem, built))
    return programme


def _add_lines(programme: Programme, problem: DayProblem) -> list[int]:
    one, lines = problem.scale, []
    for quantity, minimum, margin in zip(
        problem.line_quantity.tolist(),
        problem.line_minimum.tolist(),
        problem.line_margin.tolist(),
        strict=True,
    ):
        units = programme.variable(quantity if margin > 0 else 0, gain=margin)
        if minimum > 1:
            ships = programme.variable(1)
            programme.rows.append(Row({units: one, ships: -one * quantity}, 0))
            programme.rows.append(Row({units: -one, ships: one * minimum}, 0))
        lines.append(units)
    return lines


def _add_products(programme: Programme, problem: DayProblem, lines: list[int]) -> list[int]:
    one, products = problem.scale, []
    sales: list[dict[int, int]] = [{} for _ in problem.product_stock]
    for units, product in zip(lines, problem.line_product, strict=True):
        sales[product][units] = one
    has_bom = np.diff(problem.bom_start) > 0
    for sold, stock, can_build in zip(sales, problem.product_stock.tolist(), has_bom, strict=True):
        ordered = sum(programme.variables[units].upper for units in sold)
        built = programme.variable(max(ordered - stock, 0) if can_build else 0)
        programme.rows.append(Row(sold | {built: -one}, one * stock, is_equation=not stock))
        products.append(built)
    return products


def _add_parts(programme: Programme, problem: DayProblem, built: list[int]) -> list[int]:
    uses: list[dict[int, int]] = [{} for _ in problem.part_stock]
    for product, part, each in zip(
        problem.bom_product, problem.bom_part, problem.bom_quantity, strict=True
    ):
        uses[part][built[product]] = each
    released = np.zeros(len(uses), np.int64)
    by_step = np.add.reduceat(problem.option_released, problem.option_start[:-1])
    np.maximum.at(released, problem.step_part, by_step)
    parts = []
    for part, used in enumerate(uses):
        stock, lot = problem.part_stock[part], int(problem.part_lot_size[part]) * problem.scale
        most_used = sum(each * programme.variables[units].upper for units, each in used.items())
        most_lots = max(-((stock - most_used) // lot), int(released[part]))
        is_routed = problem.step_start[part + 1] > problem.step_start[part]
        lots = programme.variable(most_lots if is_routed else 0, lower=released[part])
        programme.rows.append(Row(used | {lots: -lot}, stock))
        parts.append(lots)
    return parts


def _add_resources(programme: Programme, problem: DayProblem, part_lots: list[int]) -> None:
    one = problem.scale
    loads: list[dict[int, int]] = [{} for _ in problem.resource_capacity]
    for step, part in enumerate(problem.step_part):
        lots = part_lots[part]
        unplaced = {lots: one}
        for option in range(problem.option_start[step], problem.option_start[step + 1]):
            most, least = programme.variables[lots].upper, problem.option_released[option]
            placed = programme.variable(most, lower=least)
            unplaced[placed] = -one
            loads[problem.option_resource[option]][placed] = problem.option_usage[option]
        # As an equation this row would hinder the peers' rounding heuristics, SCIP's above all.
        programme.rows.append(Row(unplaced, 0))
    programme.rows += map(Row, loads, problem.resource_capacity)
