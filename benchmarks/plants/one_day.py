"""Plants of one day and two levels."""

import math
from collections import Counter
from pathlib import Path
from random import Random
from typing import NamedTuple, TypeAlias

from benchmarks.plants.files import DAY, write_csv

BUSIEST_MINUTES = 24 * 60

Bom: TypeAlias = dict[str, dict[str, int]]


class Shape(NamedTuple):
    parts: int
    machines: int
    products: int
    lines: int
    materials: int
    most_steps: int
    bom_size: tuple[int, int]
    order_size: tuple[int, int]
    lot_sizes: tuple[int, ...]
    load: float  # capacity as a share of what the whole order book needs


class Routing(NamedTuple):
    part: str
    step: int
    machine: str
    minutes: float


class Order(NamedTuple):
    order_id: str
    product: str
    quantity: int


KINDS = {
    # The two sizes in Zheng and Yu's paper.
    "small": Shape(10, 3, 5, 5, 0, 1, (2, 5), (200, 600), (100, 200, 300), 0.6),
    "paper": Shape(20, 6, 10, 10, 0, 1, (3, 7), (200, 600), (100, 200, 300), 0.7),
    "shop": Shape(200, 20, 80, 200, 10, 3, (4, 12), (10, 200), (50, 100, 200), 0.6),
    "factory": Shape(2000, 100, 600, 2000, 40, 3, (6, 24), (10, 200), (50, 100, 200), 0.6),
    # Small orders and large lots: whole lots of shared parts decide the plan.
    "highmix": Shape(1000, 40, 600, 1000, 0, 2, (6, 24), (1, 12), (100, 200, 500), 0.5),
    "group": Shape(20000, 1000, 6000, 20000, 400, 3, (6, 24), (10, 200), (50, 100, 200), 0.6),
}


def make(kind: str, seed: int, folder: Path) -> None:
    """Write the plant into `folder`, with orders and capacity for `DAY`."""
    shape, rng = KINDS[kind], Random(f"{kind}-{seed}")
    parts = [f"W{number:05}" for number in range(shape.parts)]
    machines = [f"M{number:03}" for number in range(shape.machines)]
    lot_size = {part: rng.choice(shape.lot_sizes) for part in parts}
    routings = _routings(shape, parts, machines, rng)
    bom = _bom(shape, parts, rng)
    margin = {p: round(sum(bom[p].values()) * rng.uniform(0.3, 0.9), 2) for p in bom}
    orders = _orders(shape, list(bom), rng)
    lots = _lots_needed(orders, bom, lot_size)
    work = _work(routings, lots, machines)
    capacity = {m: work[m] * shape.load * rng.uniform(0.7, 1.1) for m in machines}
    stretch = BUSIEST_MINUTES / max(capacity.values())

    write_csv(folder / "products.csv", "product,margin", margin.items())
    write_csv(folder / "parts.csv", "part,lot_size", lot_size.items())
    write_csv(
        folder / "bom.csv",
        "product,part,quantity",
        ((product, *use) for product in bom for use in bom[product].items()),
    )
    write_csv(
        folder / "routings.csv",
        "part,step,machine,minutes_per_lot",
        (row._replace(minutes=round(row.minutes * stretch, 2)) for row in routings),
    )
    write_csv(folder / "orders" / f"{DAY}.csv", "order_id,product,quantity", orders)
    write_csv(
        folder / "capacity" / f"{DAY}.csv",
        "machine,minutes",
        ((machine, round(capacity[machine] * stretch)) for machine in machines),
    )
    if shape.materials:
        _write_materials(shape, {part: lots[part] * lot_size[part] for part in parts}, rng, folder)


def _routings(shape: Shape, parts: list[str], machines: list[str], rng: Random) -> list[Routing]:
    group_count = max(2, shape.machines // 5)
    groups = [machines[first::group_count] for first in range(group_count)]
    routings = []
    for part in parts:
        for step, group in enumerate(rng.sample(groups, rng.randint(1, shape.most_steps)), 1):
            typical = rng.uniform(4, 30)
            for machine in sorted(rng.sample(group, rng.randint(min(2, len(group)), len(group)))):
                minutes = round(typical * rng.uniform(0.8, 1.4), 1)
                routings.append(Routing(part, step, machine, minutes))
    return routings


def _bom(shape: Shape, parts: list[str], rng: Random) -> Bom:
    popularity = [1 / (rank + 10) ** 0.7 for rank in range(shape.parts)]
    bom = {}
    for number in range(shape.products):
        used = sorted(set(rng.choices(parts, popularity, k=rng.randint(*shape.bom_size))))
        bom[f"H{number:04}"] = {part: rng.choice((1, 1, 1, 2, 2, 3, 4)) for part in used}
    return bom


def _orders(shape: Shape, products: list[str], rng: Random) -> list[Order]:
    ordered = products + rng.choices(products, k=shape.lines - shape.products)
    return [
        Order(f"SO{number:06}", product, rng.randint(*shape.order_size))
        for number, product in enumerate(ordered)
    ]


def _lots_needed(orders: list[Order], bom: Bom, lot_size: dict[str, int]) -> dict[str, int]:
    pieces: Counter[str] = Counter()
    for order in orders:
        for part, each in bom[order.product].items():
            pieces[part] += each * order.quantity
    return {part: math.ceil(pieces[part] / size) for part, size in lot_size.items()}


def _work(routings: list[Routing], lots: dict[str, int], machines: list[str]) -> dict[str, float]:
    """Minutes on each machine, if every step's lots were shared evenly among its machines."""
    choices = Counter((row.part, row.step) for row in routings)
    work = dict.fromkeys(machines, 0.0)
    for part, step, machine, minutes in routings:
        work[machine] += lots[part] * minutes / choices[part, step]
    return work


def _write_materials(shape: Shape, pieces: dict[str, int], rng: Random, folder: Path) -> None:
    materials = [f"R{number:03}" for number in range(shape.materials)]
    uses = [(part, rng.choice(materials), round(rng.uniform(0.2, 3), 2)) for part in pieces]
    needed = dict.fromkeys(materials, 0.0)
    for part, material, each in uses:
        needed[material] += pieces[part] * each
    available = ((name, round(needed[name] * rng.uniform(0.55, 1.2))) for name in materials)
    write_csv(folder / "part_materials.csv", "part,material,quantity", uses)
    write_csv(folder / "materials.csv", "material,available", available)
