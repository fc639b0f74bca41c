"""The plant that a scenario describes."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pmd.analysis.new_lines import NewLine, margins_of, oversized, product_faults, with_new_lines
from pmd.analysis.whatif.floor import with_floor
from pmd.analysis.whatif.scenarios import Scenario
from pmd.analysis.whatif.supply import with_materials
from pmd.domain.errors import InputError
from pmd.domain.plant import Plant
from pmd.ingest.messages import quoted
from pmd.planning.satisfaction.effort import with_solver
from pmd.settings import Settings
from pmd.translate import Translation, translate


class Variant(NamedTuple):
    scenario: Scenario
    translation: Translation
    settings: Settings


def variant_of(base: Translation, settings: Settings, scenario: Scenario) -> Variant:
    """New order lines come last in the order book. Raises InputError with every fault."""
    plant, capacity_faults = with_floor(base.plant, scenario.changes)
    plant, material_faults = with_materials(plant, scenario.changes_to("material"))
    if faults := [*capacity_faults, *material_faults, *_order_faults(plant, scenario)]:
        raise InputError(map(scenario.fault, faults))

    # Such an order needs a tier of its own. The rest keep only the due dates that lateness needs.
    if scenario.priority == "first" and settings.solver.policy == "throughput":
        due = plant.orders["due"] if plant.days > 1 else None
        orders = plant.orders.assign(priority=None, due=due).astype(plant.orders.dtypes)
        plant, settings = replace(plant, orders=orders), with_solver(settings, policy="tiers")
    plant = with_new_lines(plant, _new_lines(plant, scenario), "whatif")
    if faults := oversized(plant):
        raise InputError(map(scenario.fault, faults))
    return Variant(scenario, translate(plant, settings.solver.policy, base.latest), settings)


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
