"""What may be claimed of a plan: its bound, and whether it is optimal."""

import math
from dataclasses import replace
from typing import NamedTuple

from pmd.model.solution import Solution, StopReason

ROUNDING_MONEY, ROUNDING_SHARE = 1e-3, 1e-9
"""A bound may miss the value by this much money, plus this share of the order book's margin."""


class Claim(NamedTuple):
    bound: float
    stop_reason: StopReason
    notes: tuple[str, ...] = ()


def sound_claim(value: float, bound: float, stop_reason: StopReason, book: float) -> Claim:
    """Solvers add up in floats, so a bound may be a rounding error off the value of a best plan.

    One that is further below a feasible plan is false. `book`, the margin of the whole order book,
    then takes its place.
    """
    error = ROUNDING_MONEY + ROUNDING_SHARE * max(book, abs(value))
    unproven: StopReason = "time_limit" if stop_reason in ("optimal", "settled") else stop_reason
    if not bound >= value - error:
        note = (
            f"the solver's bound of {bound:,.2f} is below the plan's value of {value:,.2f}, which "
            "is a fault in pmd; the plan holds, but its bound is now the whole order book's margin"
        )
        return Claim(max(book, value), unproven, (note,))
    if stop_reason == "optimal" and bound <= value + error:
        return Claim(value, "optimal")
    bound = max(bound if math.isfinite(bound) else book, value)
    return Claim(bound, unproven if stop_reason == "optimal" else stop_reason)


def with_sound_claim(solution: Solution, value: float, book: float) -> Solution:
    bound, reason, notes = sound_claim(value, solution.bound, solution.stop_reason, book)
    return replace(solution, bound=bound, stop_reason=reason, notes=solution.notes + notes)
