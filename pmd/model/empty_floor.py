"""How soon each item could be there if nothing else were in the way."""

import numpy as np

from pmd.model.arrays import Counts, owners
from pmd.model.bills import entries_of, levels
from pmd.model.clock import DAY, NEVER, Clock, run_seconds, worked_by
from pmd.model.problem import Problem


def earliest_pieces(problem: Problem, *, only_made: bool = False) -> Counts:
    """By item: no timetable has a piece of it sooner. `only_made` counts new lots alone."""
    clock, count = problem.on_the_clock, problem.item_count
    given = np.where(problem.item_stock > 0, clock.now, NEVER)
    np.minimum.at(given, problem.receipt_item, problem.receipt_day * DAY)
    given[clock.firm_orders.item] = clock.now
    can_buy = ~problem.item_is_made & (problem.item_lead_days < problem.days)
    given[can_buy] = np.minimum(given, problem.item_lead_days * DAY)[can_buy]
    made = np.full(count, NEVER)
    for level in reversed(list(levels(problem))):
        items = level[problem.item_is_made[level]]
        begins = np.full(len(items), clock.now)
        row, parent = entries_of(problem.bom_start, items)
        np.maximum.at(begins, parent, np.minimum(given, made)[problem.bom_component[row]])
        made[items] = ready_alone(
            problem, items, items * 0 + 1, begins, np.diff(clock.step_start)[items]
        )
    return made if only_made else np.minimum(given, made).clip(clock.now)


def ready_alone(
    problem: Problem, items: Counts, lots: Counts, begins: Counts, step_count: Counts
) -> Counts:
    """When work orders that may begin their last steps then would be ready, on machines that are
    set up and free."""
    clock, passed = problem.on_the_clock, begins.copy()
    first = clock.step_start[items + 1] - step_count
    for place in range(step_count.max(initial=0)):
        going = np.flatnonzero(step_count > place)
        option, of = entries_of(clock.option_start, first[going] + place)
        seconds = run_seconds(clock, problem.scale, option, lots[going][of])
        ends = _worked_until(clock, clock.option_machine[option], passed[going][of], seconds)
        passed[going] = NEVER
        np.minimum.at(passed, going[of], ends + clock.option_wait[option])
    return np.maximum(passed, (begins // DAY + problem.item_lead_days[items]) * DAY).clip(max=NEVER)


def _worked_until(clock: Clock, machine: Counts, moment: Counts, seconds: Counts) -> Counts:
    spans = clock.open
    so_far = (spans.closes - spans.opens).cumsum()
    done = worked_by(spans, machine.clip(0), moment.clip(max=NEVER)) + seconds
    span = np.searchsorted(so_far, done)
    ends = np.append(spans.closes - so_far, 0)[span] + done
    is_own = np.append(owners(spans.start), -1)[span] == machine
    return np.where((seconds == 0) | (machine < 0), moment, np.where(is_own, ends, NEVER))
