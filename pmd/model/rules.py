"""The rules that a solver may lack, and which of them a problem uses.

A solver lists the rules that it supports, and gets no problem that uses another.
"""

import math
from collections.abc import Callable
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from pmd.model.problem import Problem
from pmd.model.solution import Preferences


class Rule(NamedTuple):
    name: str
    """In a planner's words, for a refusal."""
    fields: str = ""
    """Those of `Problem` that only this rule needs, with spaces between."""
    is_used: Callable[[Problem], object] = lambda problem: False


def _has_deep_bills(problem: Problem) -> bool:
    """Anything but products that are assembled from parts, and parts that draw materials."""
    items, is_routed = np.arange(problem.item_count), np.diff(problem.step_start) > 0
    is_drawn = is_routed[problem.bom_parent]
    is_material = np.isin(items, problem.bom_component[is_drawn])
    is_part = np.isin(items, problem.bom_component[~is_drawn])
    has_other_role = problem.item_is_made | is_part | np.isin(items, problem.line_item)
    return bool(((is_material & has_other_role) | (is_part & problem.item_is_assembled)).any())


SEVERAL_DAYS = Rule(
    "several days", "days line_first_day line_late_cost line_is_due", lambda x: x.days > 1
)
TIERS = Rule("priority or due-date tiers", "line_tier", lambda x: x.tier_count > 1)
MINIMUM_SHIPMENTS = Rule(
    "minimum shipments (min_quantity)", "line_minimum", lambda x: (x.line_minimum > 1).any()
)
RELEASED_LOTS = Rule(
    "released lots", "item_released option_released", lambda x: x.item_released.any()
)
LOTS_UNDER_WAY = Rule(
    "lots that are under way", "item_under_way step_done", lambda x: x.item_under_way.any()
)
SETUPS = Rule(
    "setups",
    "option_setup_minutes option_setup_cost",
    lambda x: x.option_setup_minutes.any() or x.option_setup_cost.any(),
)
CYCLES = Rule(
    "cycles of several lots", "option_cycle_lots", lambda x: (x.option_cycle_lots > 1).any()
)
HOLDING_COSTS = Rule("holding costs", "item_holding_cost", lambda x: x.item_holding_cost.any())
LEAD_TIMES = Rule("lead times", "item_lead_days", lambda x: x.item_lead_days[x.item_is_made].any())
PURCHASES = Rule("purchases", "", lambda x: (x.item_lead_days[~x.item_is_made] < x.days).any())
DEEP_BILLS = Rule("bills of more than products, parts and materials", "", _has_deep_bills)
ASSEMBLY_LOTS = Rule(
    "products that are assembled in lots",
    "",
    lambda x: (x.item_lot_size[x.item_is_assembled] > 1).any(),
)
TIMETABLE = Rule("a timetable", "clock", lambda x: x.clock is not None)
PURCHASE_SIZES = Rule("purchase sizes", "purchase_sizes", lambda x: x.purchase_sizes)
SHIP_DAYS = Rule("ship days", "ship_days", lambda x: x.ship_days is not None)
VALIDITY = Rule("bills or routings that change by date", "validity", lambda x: x.validity)
SUBSTITUTES = Rule("substitutes", "substitutes", lambda x: x.substitutes)
# These two are asked for by `Preferences`.
FIRM_PROMISES = Rule("promises that no gain may break")
LEAST_FULL_LINES = Rule("a least number of full lines")

RULES = tuple(rule for rule in list(globals().values()) if isinstance(rule, Rule))

_FIELDS_OF_EVERY_SOLVER = """
    scale capacity line_item line_quantity line_margin line_due_rank
    item_is_made item_lot_size item_stock receipt_item receipt_day receipt_quantity
    bom_start bom_component bom_quantity step_start option_start option_machine option_minutes
"""


def rules_in(problem: Problem, preferences: Preferences = Preferences()) -> list[Rule]:
    """A field that is listed nowhere counts as a rule of its own, which no solver supports."""
    used = [rule for rule in RULES if rule.is_used(problem)]
    if math.isinf(preferences.promise_cost):
        used.append(FIRM_PROMISES)
    if preferences.least_full_lines:
        used.append(LEAST_FULL_LINES)
    listed = " ".join([_FIELDS_OF_EVERY_SOLVER, *(rule.fields for rule in RULES)]).split()
    return used + [Rule(field.name) for field in fields(problem) if field.name not in listed]
