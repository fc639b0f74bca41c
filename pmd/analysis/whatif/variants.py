"""The plant that a scenario describes."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pmd.analysis.new_lines import NewLine, margins_of, oversized, product_faults, with_new_lines
from pmd.analysis.whatif.scenarios import Scenario
from pmd.analysis.whatif.supply import with_capacity, with_materials
from pmd.domain.errors import InputError
from pmd.domain.plant import Plant
from pmd.ingest.messages import quoted
from pmd.planning.satisfaction.effort import with_solver
from pmd.planning.solving import AnyTranslation
from pmd.settings import Settings
from pmd.translate.horizon import HorizonTranslation, translate_horizon
from pmd.translate.one_day import translate


class Variant(NamedTuple):
    scenario: Scenario
    translation: AnyTranslation
    settings: Settings


def variant_of(base: AnyTranslation, settings: Settings, scenario: Scenario) -> Variant:
    """New order lines come last in the order book. Raises InputError with every fault."""
    is_horizon = isinstance(base, HorizonTranslation)
    plant, capacity_faults = with_capacity(base.plant, scenario.changes_to("capacity"))
    plant, material_faults = with_materials(
        plant, scenario.changes_to("material"), has_receipts=is_horizon
    )
    if faults := [*capacity_faults, *material_faults, *_order_faults(plant, scenario)]:
        raise InputError(map(scenario.fault, faults))

    # Such an order makes two tiers: itself, and all the rest as one.
    needs_tier = scenario.priority == "first" and settings.solver.policy == "throughput"
    if needs_tier and not is_horizon:
        orders = plant.orders.assign(priority=None, due=None).astype(plant.orders.dtypes)
        plant, settings = replace(plant, orders=orders), with_solver(settings, policy="tiers")
    plant = with_new_lines(plant, _new_lines(plant, scenario), "whatif")
    if faults := oversized(plant):
        raise InputError(map(scenario.fault, faults))
    translation = (translate_horizon if is_horizon else translate)(plant, settings.solver.policy)
    if needs_tier and isinstance(translation, HorizonTranslation):  # Here due dates must stay.
        tiers = (np.arange(len(plant.orders)) < len(base.plant.orders)).astype(np.int64)
        translation = replace(translation, problem=replace(translation.problem, line_tier=tiers))
    return Variant(scenario, translation, settings)


def _order_faults(plant: Plant, scenario: Scenario) -> Iterator[str]:
    for change in scenario.changes_to("order"):
        if faults := list(product_faults(plant, change.name)):
            yield from faults
        elif scenario.margin is None and margins_of(plant)[change.name] is None:
            how = "order_margin" if scenario.file else "--margin"
            yield f"{quoted(change.name)} has no margin; give the order one with {how}"


def _new_lines(plant: Plant, scenario: Scenario) -> list[NewLine]:
    priority = scenario.priority
    if priority == "first":
        priority = int(min(plant.orders["priority"].dropna(), default=1)) - 1
    return [
        NewLine(change.name, int(change.amount), scenario.due, priority, scenario.margin)
        for change in scenario.changes_to("order")
    ]
