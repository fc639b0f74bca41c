"""Why a line is late or short, over the horizon and on its first day.

Lines that wait for the same units by the same day have the same answer, so the work grows with the
products and not with the lines.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.explain.columns import rows_of, side_by_side
from pmd.explain.lines import Explanation
from pmd.model import Amounts, Counts, Solution
from pmd.model.bills import entries_of
from pmd.model.blockers import Blocker, BlockerFinder, Request
from pmd.model.free_time import Booking
from pmd.model.shipments import completion_day, first_shipment_day
from pmd.model.value import unit_earnings
from pmd.translate import Translation
from pmd.translate.anchor import LINE_KEY

MOST_ROWS = 2_000_000
"""Of order_limits. Each short line has an equal share, and keeps its most telling blockers."""
MOST_BLOCKERS = 20
"""Of one line in a plan of several days, where most lines cannot ship on the first."""


class Reason(NamedTuple):
    limited_by: str | None
    blockers: tuple[Blocker, ...] = ()
    """The first is the one that is named."""


class _Question(NamedTuple):
    """All that a line's reason depends on. It is asked why no more has shipped by `day`."""

    item: int
    day: int
    next_day: int  # of its shipments after that, or the length of the horizon
    least: int  # the units of its smallest next shipment
    due: int  # the day by which it would be on time, or `day` if it is never complete
    lacking: int  # by that day
    complete: int  # the day
    gain: float  # of having all that is lacking by then


class Reasons:
    def __init__(self, translation: Translation, solution: Solution, stock: Amounts) -> None:
        problem, plan, items = translation.problem, solution.plan, translation.catalogue.items
        self._translation, self._problem, self._shipments = translation, problem, plan.shipments
        self._finder = BlockerFinder(problem, plan, stock, solution.machine_prices)
        self._is_optimal = solution.stop_reason == "optimal"
        self._pays_anyway = problem.value_is_throughput
        self._answers: dict[Request, tuple[tuple[Blocker, ...], float]] = {}
        self._machines: list[str] = translation.plant.capacity["machine"].tolist()
        self._items: list[str] = items["item"].tolist()
        self._kinds: list[str] = items["kind"].tolist()
        self._reasons = [Reason(None), Reason("margin")]  # Lines refer to these by number.

        self._complete = complete = completion_day(problem, plan.shipments)
        is_late = problem.line_is_due & (complete > problem.line_first_day)
        last_paying_day = np.count_nonzero(unit_earnings(problem) > 0, axis=1) - 1
        held_up = np.flatnonzero(is_late | (complete == problem.days))
        self._of_horizon = self._ask(held_up, np.minimum(complete - 1, last_paying_day)[held_up])

    def of_horizon(self) -> tuple[pd.Series, pd.Series]:
        """limited_by and limit_name."""
        return self._columns(self._of_horizon)

    def of_first_day(self) -> Explanation:
        """A line that nothing blocks on that day has the reason of the horizon, if any."""
        problem, today = self._problem, self._of_horizon
        if problem.days > 1:
            could_ship = np.flatnonzero((problem.line_first_day == 0) & (self._complete > 0))
            today = self._ask(could_ship, could_ship * 0)
        counts = np.array([len(reason.blockers) for reason in self._reasons])[today]
        lines, notes = np.flatnonzero(counts), []
        share = max(1, MOST_ROWS // max(1, len(lines)))
        if problem.days > 1:
            share = min(share, MOST_BLOCKERS)
        elif counts.max(initial=0) > share:
            kept = f"order_limits keeps the first {share} blockers of each"
            notes.append(f"with {len(lines):,} short lines, {kept}")
        columns = self._columns(np.where(counts > 0, today, self._of_horizon))
        return Explanation(*columns, self._order_limits(lines, today[lines], share), notes)

    def _ask(self, lines: Counts, day: Counts) -> Counts:
        """By line of the problem: the number of its reason for not having more by that day."""
        problem, numbers = self._problem, np.zeros(len(self._complete), np.int64)
        numbers[lines] = 1
        pays = problem.line_margin[lines] > 0
        lines, day = lines[pays], day[pays]
        shipments, complete, row = self._shipments[lines], self._complete[lines], range(len(lines))
        so_far, is_complete = shipments.cumsum(axis=1), complete < problem.days
        due = np.where(problem.line_is_due[lines] & is_complete, problem.line_first_day[lines], day)
        lacking = (problem.line_quantity[lines] - so_far[row, due]) * (not self._pays_anyway)
        late_cost = problem.line_late_cost[lines] * (complete - due)
        columns = (
            problem.line_item[lines],
            day,
            first_shipment_day(shipments * (np.arange(problem.days) > day[:, None])),
            np.maximum(problem.line_minimum[lines] - so_far[row, day], 1),
            due,
            lacking,
            complete,
            lacking * np.where(is_complete, late_cost, problem.line_margin[lines]),
        )
        table = pd.DataFrame(dict(zip(_Question._fields, columns, strict=True)))
        asked = table.groupby(list(table), sort=False).ngroup().to_numpy()
        numbers[lines] = len(self._reasons) + asked
        questions = table.drop_duplicates().itertuples(index=False)
        self._reasons += [self._why_not(_Question(*question)) for question in questions]
        return numbers

    def _why_not(self, question: _Question) -> Reason:
        """What blocks the line's next shipment, or else all that it lacks."""
        item, day, next_day, least, due, lacking, complete, gain = question
        until = min(next_day, self._problem.days - 1)
        of_one_unit = self._answer(Request(item, 1, day, until))[0]
        found = self._answer(Request(item, least, day, until))[0]
        if of_one_unit:
            named = of_one_unit[0]
            lead = next((x for x in found if x[:2] == named[:2]), named)
            return Reason(self._label(lead), (lead, *(x for x in found if x is not lead)))
        if found:
            return Reason(self._label(found[0]) if until == next_day else "minimum", found)
        if self._pays_anyway:
            return Reason("search")
        found, setup_cost = self._answer(Request(item, lacking, due, complete - 1))
        if found:
            return Reason(self._label(found[0]), found)
        return Reason("margin" if self._is_optimal or setup_cost > gain else "search")

    def _answer(self, request: Request) -> tuple[tuple[Blocker, ...], float]:
        """The blockers, the most telling first, and the cost of the setups that would be added."""
        if request not in self._answers:
            booking = Booking({}, [])
            found = islice(self._finder.blockers(request, booking), 1 if request.day else None)
            self._answers[request] = tuple(sorted(found, key=self._rank)), sum(booking.setup_costs)
        return self._answers[request]

    def _rank(self, blocker: Blocker) -> tuple[bool, bool, bool, bool, float]:
        """Parts, then what blocks alone; materials, which no move can help, before machines.

        A machine that is down says less than its alternative that is full.
        """
        label = self._label(blocker)
        is_down = label == "machine" and self._problem.capacity[blocker.number, 0] == 0
        share_free = blocker.free / max(blocker.needed, 1)
        return label != "part", not blocker.alone, label == "machine", is_down, share_free

    def _label(self, blocker: Blocker) -> str:
        """`part` stands for all that cannot be made, or not in time."""
        if blocker.kind == "machine":
            return "machine"
        return "material" if self._kinds[blocker.number] == "material" else "part"

    def _name(self, blocker: Blocker) -> str:
        return (self._machines if blocker.kind == "machine" else self._items)[blocker.number]

    def _part(self, blocker: Blocker) -> str | None:
        """The item that cannot be made, or the one that draws a material."""
        if blocker.kind == "machine":
            return None
        if self._kinds[blocker.number] == "material":
            return self._items[blocker.parent] if blocker.parent >= 0 else None
        has_only_stock = blocker.kind == "bought" and self._kinds[blocker.number] == "product"
        return None if has_only_stock else self._items[blocker.number]

    def _columns(self, numbers: Counts) -> tuple[pd.Series, pd.Series]:
        labels = [reason.limited_by for reason in self._reasons]
        names = [self._name(found[0]) if found else None for _, found in self._reasons]
        label, name = (pd.Series(pd.array(x, "str").take(numbers)) for x in (labels, names))
        return label, name

    def _order_limits(self, lines: Counts, numbers: Counts, most: int) -> pd.DataFrame:
        numbers, line_reason = np.unique(numbers, return_inverse=True)
        listed = [self._reasons[number].blockers[:most] for number in numbers]
        found = [blocker for blockers in listed for blocker in blockers]
        needed = np.array([blocker.needed for blocker in found], object)
        free = np.array([blocker.free for blocker in found], object)
        # Where several steps share the blame, no option matches, and both columns stay blank.
        where = self._translation.options.reindex([x.option for x in found]).astype("str")
        where = where.reset_index(drop=True)
        details = pd.DataFrame(
            {
                "limited_by": pd.Series(map(self._label, found), dtype="str"),
                "limit_name": pd.Series(map(self._name, found), dtype="str"),
                "part": where["item"].fillna(pd.Series(map(self._part, found), dtype="str")),
                "step": where["step"],
                "needed": self._problem.as_floats(needed),
                "free": self._problem.as_floats(free),
                "missing": self._problem.as_floats(needed - free),
            }
        )
        rows, line = entries_of(np.cumsum([0, *map(len, listed)]), line_reason)
        keys = self._translation.plant.orders[LINE_KEY]
        return side_by_side(rows_of(keys, lines[line]), rows_of(details, rows))
