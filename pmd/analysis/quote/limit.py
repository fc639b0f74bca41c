"""What stops a quoted line from shipping sooner."""

from pmd.model import Floats, Plan
from pmd.model.blockers import BlockerFinder, Request
from pmd.model.free_time import Booking
from pmd.model.stock import stock_flows
from pmd.translate import Translation


def limit_on(
    day: int, translation: Translation, promised: Plan, machine_prices: Floats
) -> tuple[str, str | None]:
    """limited_by and limit_name, for all of the last line by that day.

    A plan's own reasons ask about one more unit, and so may name a lesser limit.
    """
    problem = translation.problem
    finder = BlockerFinder(problem, promised, stock_flows(problem, promised).stock, machine_prices)
    item, units = int(problem.line_item[-1]), int(problem.line_quantity[-1])
    found = finder.blockers(Request(item, units, day, problem.days - 1), Booking({}, []))
    # More machine time would not help while something is missing.
    blocker = min(found, key=lambda blocker: blocker.kind == "machine", default=None)
    if blocker is None:
        return "search", None
    if blocker.kind == "machine":
        return "machine", translation.plant.capacity["machine"].iloc[blocker.number]
    lacking = translation.catalogue.items.iloc[blocker.number]
    return "material" if lacking["kind"] == "material" else "part", lacking["item"]
