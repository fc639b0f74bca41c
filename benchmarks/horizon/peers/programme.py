"""The horizon's integer programme as an analyst would write it, with no cuts."""

import numpy as np

from pmd.model import Counts, Floats, Plan, Problem
from pmd.model.netting import requirements
from pmd.model.stock import receipts_by_day
from pmd.model.value import unit_earnings
from pmd.solvers.mip.matrix import MatrixBuilder


class PlainProgramme:
    """Shipments, builds, lots and setups are whole; stock and purchases are not.

    Each of those is an array of columns, by day, with -1 where it could only be 0.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._builder = problem, MatrixBuilder()
        self._days = np.arange(problem.days)
        self._column_days: list[Counts] = []
        needed = requirements(problem, problem.line_quantity, problem.item_stock).lots
        self._most_lots = np.repeat(needed.astype(np.float64)[:, None], problem.days, axis=1)
        self._shipments = self._add_shipments()
        released = self._on_first_day(problem.item_released)
        self._builds = self._columns(self._most_lots, lower=released)
        self._lots = self._add_lots()
        self._add_stock()
        self.matrix = self._builder.build()
        self.column_day = np.concatenate(self._column_days)

    def schedule_of(self, values: Floats) -> Plan:
        counts = np.append(np.rint(values).astype(np.int64), 0)
        return Plan(counts[self._builds], counts[self._lots], counts[self._shipments])

    def _add_shipments(self) -> Counts:
        problem, days = self._problem, self._days
        quantity = (problem.line_quantity * (problem.line_margin > 0))[:, None]
        most = quantity * (days >= problem.line_first_day[:, None])
        shipments = self._columns(most, gain=unit_earnings(problem))
        self._add(self._rows(quantity), shipments, 1)
        # What a line has shipped by a day is either nothing or at least its minimum.
        has_minimum = (most > 0) & (problem.line_minimum > 1)[:, None]
        begun = self._columns(has_minimum.astype(np.float64))
        for sign, units in ((1, quantity), (-1, problem.line_minimum[:, None])):
            rows = self._rows(np.zeros(most.shape), where=has_minimum)
            self._add(rows, begun, -sign * units)
            for day in days:
                self._add(rows[:, day:], shipments[:, day, None], sign)
        return shipments

    def _add_lots(self) -> Counts:
        problem = self._problem
        minutes, setup = problem.option_minutes[:, None], problem.option_setup_minutes[:, None]
        free = problem.capacity[problem.option_machine] - setup
        most = self._most_lots[problem.option_item]
        fitting = np.where(minutes > 0, free // np.maximum(minutes, 1), most) * (free >= 0)
        most = np.minimum(most, fitting.astype(np.float64))
        lots = self._columns(most, lower=self._on_first_day(problem.option_released))

        steps = self._rows(-self._on_first_day(problem.step_done), equation=True)
        self._add(steps[problem.option_step], lots, 1)
        self._add(steps, self._builds[problem.step_item], -1)

        cost = problem.option_setup_cost[:, None]
        has_setup = (most > 0) & ((setup > 0) | (cost > 0))
        setups = self._columns(has_setup.astype(np.float64), gain=-cost)
        links = self._rows(np.zeros(most.shape), where=has_setup)
        self._add(links, lots, 1)
        self._add(links, setups, -most)

        machines = self._rows(problem.as_floats(problem.capacity))[problem.option_machine]
        self._add(machines, lots, problem.as_floats(minutes))
        self._add(machines, setups, problem.as_floats(setup))
        return lots

    def _add_stock(self) -> None:
        """Stock, less the day before's, plus what leaves, less what is made or bought, arrives."""
        problem, days, parent = self._problem, self._days, self._problem.bom_parent
        per_lot = problem.as_floats(problem.bom_quantity) * problem.item_lot_size[parent]
        arriving = problem.as_floats(receipts_by_day(problem))
        arriving[:, 0] += problem.as_floats(problem.item_stock)
        np.add.at(arriving[:, 0], problem.bom_component, per_lot * problem.item_under_way[parent])
        rows = self._rows(arriving, equation=True)

        holding = problem.item_holding_cost[:, None]
        stock = self._columns(np.full(rows.shape, np.inf), gain=-holding, whole=False)
        self._add(rows, stock, 1)
        self._add(rows[:, 1:], stock[:, :-1], -1)
        self._add(rows[problem.line_item], self._shipments, 1)
        self._add(rows[problem.bom_component], self._builds[parent], per_lot[:, None])

        lead_days = problem.item_lead_days[:, None]
        arrival = np.take_along_axis(rows, (days + lead_days).clip(max=days[-1]), axis=1)
        arrival[days + lead_days > days[-1]] = -1
        self._add(arrival, self._builds, -problem.item_lot_size[:, None])
        can_buy = ~problem.item_is_made[:, None] & (days >= lead_days)
        self._add(rows, self._columns(np.where(can_buy, np.inf, 0), whole=False), -1)

    def _on_first_day(self, counts: Counts) -> Counts:
        return np.asarray(counts[:, None] * (self._days == 0))

    def _columns(
        self,
        upper: np.ndarray,
        lower: np.ndarray | int = 0,
        gain: np.ndarray | int = 0,
        *,
        whole: bool = True,
    ) -> Counts:
        exists, numbers = upper > 0, np.full(upper.shape, -1)
        lows, gains = (np.broadcast_to(each, upper.shape)[exists] for each in (lower, gain))
        numbers[exists] = self._builder.columns(upper[exists], lower=lows, gain=gains, whole=whole)
        self._column_days.append(np.nonzero(exists)[1])
        return numbers

    def _rows(
        self, limit: np.ndarray, where: np.ndarray | bool = True, *, equation: bool = False
    ) -> Counts:
        exists, numbers = np.broadcast_to(where, limit.shape), np.full(limit.shape, -1)
        numbers[exists] = self._builder.rows(limit[exists], equation=equation)
        return numbers

    def _add(self, rows: Counts, columns: Counts, coefficients: np.ndarray | int) -> None:
        rows, columns, each = np.broadcast_arrays(rows, columns, coefficients)
        exists = (rows >= 0) & (columns >= 0)
        self._builder.add(rows[exists], columns[exists], each[exists])
