"""What a plant wants to have beyond its orders: safety stock, and the forecast by day."""

import math
from collections import defaultdict
from fractions import Fraction

import numpy as np

from pmd.domain.part_units import in_whole_units, places_of
from pmd.model import Amounts, Counts
from pmd.model.plan import Reserve
from pmd.translate.arrays import day_numbers, optional, scaled
from pmd.translate.days import working_days
from pmd.translate.translation import Translation


def bare_reserve(translation: Translation) -> Reserve | None:
    """With nothing set aside yet. None for a plant that has neither safety stock nor a forecast."""
    problem, items = translation.problem, translation.catalogue.items
    if "safety_stock" not in items and translation.plant.forecast.empty:
        return None
    safety_stock: Amounts = scaled(optional(items, "safety_stock"), problem.scale)
    return Reserve(safety_stock, np.zeros((problem.item_count, problem.days), object))


def forecast_by_day(translation: Translation) -> Counts:
    """By item and day: what the open lines leave of it. The last column is after the horizon."""
    plant, places = in_whole_units(translation.plant), places_of(translation.plant)
    periods, units = (
        plant.forecast,
        np.zeros((translation.problem.item_count, plant.days + 1), np.int64),
    )
    if periods.empty:
        return units
    lines, ordered = plant.orders.dropna(subset="due"), defaultdict(list)
    due = day_numbers(lines["due"], plant.day).tolist()
    for product, *line in zip(lines["product"], due, lines["quantity"].tolist(), strict=True):
        ordered[product].append(line)
    working = working_days(plant)
    for item, product, first, last, quantity, later in zip(
        translation.catalogue.numbers(periods["product"], "product").tolist(),
        periods["product"],
        *(day_numbers(periods[name], plant.day).tolist() for name in ("first_day", "last_day")),
        periods["quantity"],
        periods["later_workdays"].tolist(),
        strict=True,
    ):
        left = Fraction(quantity) - sum(x for day, x in ordered[product] if first <= day <= last)
        days, unit = working[(first <= working) & (working <= last)], 10 ** places.get(product, 0)
        if left > 0 and (count := len(days) + later):
            whole = math.ceil(left / unit)
            so_far = -(-whole * np.arange(len(days) + 1) // count)
            units[item, days] += np.diff(so_far) * unit
            units[item, -1] += (whole - so_far[-1]) * unit
    return units
