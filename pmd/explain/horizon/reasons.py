"""Why a line is late or short, over the horizon and on its first day."""

from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.explain.columns import rows_of, side_by_side
from pmd.explain.lines import Explanation
from pmd.model import Amounts
from pmd.model.horizon.blockers import Blocker, BlockerFinder, Request
from pmd.model.horizon.free_time import Booking
from pmd.model.horizon.shipments import completion_day
from pmd.model.horizon.solution import HorizonSolution
from pmd.model.horizon.value import unit_earnings
from pmd.translate.anchor import LINE_KEY
from pmd.translate.horizon import HorizonTranslation

MOST_BLOCKERS = 20
"""Of one line, in order_limits."""


class Reason(NamedTuple):
    limited_by: str | None
    blockers: tuple[Blocker, ...] = ()
    """The first is the one that is named."""


class Reasons:
    def __init__(
        self, translation: HorizonTranslation, solution: HorizonSolution, stock: Amounts
    ) -> None:
        problem, plan, items = translation.problem, solution.plan, translation.catalogue.items
        self._translation, self._problem, self._shipments = translation, problem, plan.shipments
        self._finder = BlockerFinder(problem, plan, stock, solution.machine_prices)
        self._is_optimal = solution.stop_reason == "optimal"
        self._answers: dict[Request, tuple[tuple[Blocker, ...], float]] = {}
        self._machines: list[str] = translation.plant.capacity["machine"].tolist()
        self._items: list[str] = items["item"].tolist()
        self._kinds: list[str] = items["kind"].tolist()

        self._complete = completion_day(problem, plan.shipments)
        is_late = problem.line_is_due & (self._complete > problem.line_first_day)
        last_paying_day = np.count_nonzero(unit_earnings(problem) > 0, axis=1) - 1
        self._of_horizon = [Reason(None)] * len(is_late)
        for line in np.flatnonzero(is_late | (self._complete == problem.days)).tolist():
            day = min(self._complete[line] - 1, last_paying_day[line])
            self._of_horizon[line] = self._why_not_by(line, int(day))

    def of_horizon(self) -> tuple[pd.Series, pd.Series]:
        """limited_by and limit_name."""
        return self._columns(self._of_horizon)

    def of_first_day(self) -> Explanation:
        """A line that nothing blocks on that day has the reason of the horizon, if any."""
        problem, reasons = self._problem, list(self._of_horizon)
        could_ship = (problem.line_first_day == 0) & (self._complete > 0)
        listed = []
        for line in np.flatnonzero(could_ship).tolist():
            if (reason := self._why_not_by(line, 0)).blockers:
                reasons[line] = reason
                listed += [(line, x) for x in reason.blockers if x.needed > x.free]
        return Explanation(*self._columns(reasons), self._order_limits(listed), [])

    def _why_not_by(self, line: int, day: int) -> Reason:
        """What blocks its next shipment by that day, or else all that it lacks to be on time or,
        if it is never complete, to be complete."""
        problem, shipments = self._problem, self._shipments[line]
        if problem.line_margin[line] <= 0:
            return Reason("margin")
        item, complete = int(problem.line_item[line]), int(self._complete[line])
        later = np.flatnonzero(shipments[day + 1 :])
        until = day + int(later[0]) if len(later) else problem.days - 1
        if found := self._answer(Request(item, 1, day, until))[0]:
            return Reason(self._label(found[0]), found)
        least = int(problem.line_minimum[line] - shipments[: day + 1].sum())
        if least > 1 and (found := self._answer(Request(item, least, day, until))[0]):
            return Reason(self._label(found[0]) if len(later) else "minimum", found)

        is_late = problem.line_is_due[line] and complete < problem.days
        due = int(problem.line_first_day[line]) if is_late else day
        lacking = int(problem.line_quantity[line] - shipments[: due + 1].sum())
        found, setup_cost = self._answer(Request(item, lacking, due, complete - 1))
        if found:
            return Reason(self._label(found[0]), found)
        gain = problem.line_margin[line]
        if complete < problem.days:
            gain = problem.line_late_cost[line] * (complete - due)
        return Reason("margin" if self._is_optimal or setup_cost > gain * lacking else "search")

    def _answer(self, request: Request) -> tuple[tuple[Blocker, ...], float]:
        """The blockers, and the cost of the setups that the units would add."""
        if request not in self._answers:
            booking = Booking({}, [])
            found = self._finder.blockers(request, booking)
            first: dict[tuple[str, int], Blocker] = {}
            for blocker in islice(found, 1 if request.day else None):
                first.setdefault((blocker.kind, blocker.number), blocker)
            # Machine time can be moved from other lines; what is not there cannot.
            ranked = sorted(first.values(), key=lambda blocker: blocker.kind == "machine")
            self._answers[request] = tuple(ranked[:MOST_BLOCKERS]), sum(booking.setup_costs)
        return self._answers[request]

    def _label(self, blocker: Blocker) -> str:
        """`part` stands for all that cannot be made, or not in time."""
        if blocker.kind == "machine":
            return "machine"
        return "material" if self._kinds[blocker.number] == "material" else "part"

    def _name(self, blocker: Blocker) -> str:
        return (self._machines if blocker.kind == "machine" else self._items)[blocker.number]

    def _columns(self, reasons: list[Reason]) -> tuple[pd.Series, pd.Series]:
        names = [self._name(found[0]) if found else None for _, found in reasons]
        return pd.Series([x.limited_by for x in reasons], dtype="str"), pd.Series(
            names, dtype="str"
        )

    def _order_limits(self, listed: list[tuple[int, Blocker]]) -> pd.DataFrame:
        translation, found = self._translation, [blocker for _, blocker in listed]
        lines = np.array([line for line, _ in listed], np.int64)
        needed = np.array([blocker.needed for blocker in found], object)
        free = np.array([blocker.free for blocker in found], object)
        where = translation.options.reindex([x.option for x in found]).reset_index(drop=True)
        label = pd.Series(map(self._label, found), dtype="str", name="limited_by")
        name = pd.Series(map(self._name, found), dtype="str", name="limit_name")
        return side_by_side(rows_of(translation.plant.orders[LINE_KEY], lines), label, name).assign(
            part=where["item"].astype("str").mask(label == "part", name),
            step=where["step"].astype("str"),
            needed=self._problem.as_floats(needed),
            free=self._problem.as_floats(free),
            missing=self._problem.as_floats(needed - free),
        )
