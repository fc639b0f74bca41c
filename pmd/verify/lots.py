"""The rules for lots, machines, parts and materials."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.verify.ledger import Ledger, rows, stock_only


def unknown(plant: Plant, result: Result) -> Iterator[str]:
    routed = set(rows(plant.routings, "part", "step", "machine"))
    for part, step, machine in rows(result.plan_lots, "part", "step", "machine"):
        if (part, step, machine) not in routed:
            yield f"part {part} step {step} cannot run on {machine}"


def broken_rules(ledger: Ledger) -> Iterator[str]:
    plant = ledger.plant
    for machine, minutes in rows(plant.capacity, "machine", "minutes"):
        if ledger.load[machine] > minutes:
            yield f"machine {machine} is loaded {ledger.load[machine]} of {minutes} minutes"
    for material, available in rows(plant.materials, "material", "available"):
        if ledger.drawn[material] > available:
            yield f"material {material} is drawn {ledger.drawn[material]} of {available}"
    for product in stock_only(plant):
        if ledger.sold[product] > ledger.from_stock[product]:
            yield f"product {product} has no bill of materials, and too little stock"

    released_by_step: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for (part, step, machine), lots in ledger.released.items():
        released_by_step[part][step] += lots
        if ledger.lots[part, step, machine] < lots:
            yield f"part {part} step {step} has lost released lots on {machine}"

    for part, size, on_hand in rows(plant.parts, "part", "lot_size", "on_hand"):
        if len(set(ledger.passed[part].values())) > 1:
            yield f"part {part} has lots that skip a step"
        spare = on_hand + ledger.made[part] - ledger.used[part]
        if spare < 0:
            yield f"part {part} is {-spare} pieces short"
        committed = size * max(released_by_step[part].values(), default=0)
        if spare >= size and ledger.made[part] > committed:
            yield f"part {part} has a lot that no order needs"
