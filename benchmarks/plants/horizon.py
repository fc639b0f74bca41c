"""Plants of several days and levels: harnesses of branches and leads, from wire and plugs."""

import math
from collections import Counter, defaultdict
from datetime import date, timedelta
from functools import cache
from itertools import accumulate
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.plants.files import DAY, write_csv

BUSIEST_MINUTES = 16 * 60  # a day, in each group of machines


class Shape(NamedTuple):
    harnesses: int
    branches: int  # sub-assemblies
    leads: int
    bought: int
    machines: int
    lines: int
    days: int
    leads_each: tuple[int, int]
    load: float  # capacity as a share of what the whole order book needs
    is_flat: bool = False  # two levels, with no setups, lead times or assembly time


KINDS = {
    "cell": Shape(4, 2, 8, 4, 5, 10, 5, (2, 3), 0.8),
    "flat-weeks": Shape(80, 0, 200, 0, 20, 400, 14, (4, 12), 0.95, is_flat=True),
    "shop-weeks": Shape(80, 40, 200, 40, 20, 400, 14, (3, 8), 0.85),
    "factory-weeks": Shape(600, 300, 2000, 200, 100, 5000, 28, (4, 14), 0.85),
    "group-weeks": Shape(6000, 3000, 20000, 2000, 1000, 50000, 28, (4, 14), 0.85),
}


def make(kind: str, seed: int, folder: Path) -> None:
    plant = _Plant(KINDS[kind], Random(f"{kind}-{seed}"), folder)
    plant.write_bills()
    plant.write_orders()
    plant.write_machines()
    plant.write_items()
    settings = f"[horizon]\ndays = {len(plant.days)}\nlate_percent_per_day = 2\n"
    (folder / "pmd.toml").write_bytes(settings.encode())


class _Plant:
    """Each `write_` method builds on what the ones before it drew."""

    def __init__(self, shape: Shape, rng: Random, folder: Path) -> None:
        self._shape, self._rng, self._folder = shape, rng, folder
        self._harnesses, self._branches, self._leads, self._bought, self._machines = (
            [f"{letter}{number:05}" for number in range(count)]
            for letter, count in zip("HBWRM", shape[:5], strict=True)
        )
        self.days = [date.fromisoformat(DAY) + timedelta(n) for n in range(shape.days)]
        self._workdays = [day for day in self.days if day.weekday() < 5]
        self._bom: dict[str, dict[str, float]] = {}  # parents before their components
        self._lot_size = dict.fromkeys(self._harnesses + self._bought, 1)
        self._pieces: dict[str, float] = {}  # made ones that go into a piece, itself included
        self._margin: dict[str, float] = {}
        self._need: defaultdict[str, float] = defaultdict(float)
        self._calls: Counter[str] = Counter()  # order lines that need the item
        self._lots: dict[str, int] = {}

    def write_bills(self) -> None:
        rng, bom, some = self._rng, self._bom, self._some
        wires, plugs = self._bought[::2], self._bought[1::2]
        for item in self._harnesses:
            parts = some(self._branches, 1, 2) + some(self._leads, *self._shape.leads_each)
            bom[item] = {part: rng.choice((1, 1, 1, 2, 2, 3)) for part in parts + some(plugs, 1, 2)}
        for item in self._branches:
            parts = some(self._leads, 2, 4) + some(plugs, 1, 1)
            bom[item] = {part: rng.choice((1, 1, 2)) for part in parts}
        for item in self._leads:
            bom[item] = {wire: round(rng.uniform(0.2, 3), 2) for wire in some(wires, 1, 1)}
        self._lot_size |= {item: rng.choice((20, 25, 50)) for item in self._branches}
        self._lot_size |= {item: rng.choice((50, 100, 200)) for item in self._leads}
        for item in reversed(bom):
            below = sum(each * self._pieces.get(part, 0) for part, each in bom[item].items())
            self._pieces[item] = 1 + below
        rows = ((item, *use) for item in bom for use in bom[item].items())
        write_csv(self._folder / "bom.csv", "parent,component,quantity", rows)

    def write_orders(self) -> None:
        rng, shape, orders = self._rng, self._shape, []
        for item in self._harnesses:
            self._margin[item] = round(self._pieces[item] * rng.uniform(0.3, 0.9), 2)
        repeats = rng.choices(self._harnesses, k=shape.lines - shape.harnesses)
        for number, item in enumerate(self._harnesses + repeats):
            quantity, is_overdue = rng.randint(10, 200), rng.random() < 0.04
            due = self.days[0] - timedelta(3) if is_overdue else rng.choice(self._workdays)
            orders.append((f"SO{number:06}", item, quantity, due))
            self._need[item] += quantity
            self._calls[item] += 1
        for item, parts in self._bom.items():
            self._lots[item] = math.ceil(self._need[item] / self._lot_size[item])
            for part, each in parts.items():
                self._need[part] += self._lots[item] * self._lot_size[item] * each
                self._calls[part] += self._calls[item]
        write_csv(self._folder / "orders" / f"{DAY}.csv", "order_id,product,quantity,due", orders)

    def write_machines(self) -> None:
        rng, workdays = self._rng, self._workdays
        count = max(3, self._shape.machines // 5)
        groups = [self._machines[first::count] for first in range(count)]
        routings, work = self._routings(groups)
        load = self._shape.load
        daily = {m: work[m] * load * rng.uniform(0.85, 1.1) / len(workdays) for m in work}
        scale = {
            machine: BUSIEST_MINUTES / max(1, *(daily[other] for other in group))
            for group in groups
            for machine in group
        }
        for day in self.days:
            is_up = {machine: day in workdays and rng.random() > 0.02 for machine in daily}
            capacity = ((m, round(daily[m] * scale[m]) * is_up[m]) for m in daily)
            write_csv(self._folder / "capacity" / f"{day}.csv", "machine,minutes", capacity)
        rows = (
            (item, step, m, round(setup * scale[m], 1), max(0.001, round(minutes * scale[m], 3)))
            for item, step, m, setup, minutes in routings
        )
        header = "item,step,machine,setup_minutes,minutes_per_lot"
        write_csv(self._folder / "routings.csv", header, rows)

    def write_items(self) -> None:
        rng, shape, need = self._rng, self._shape, self._need
        rows: list[tuple[object, ...]] = [(*pair, 0, 1, 0) for pair in self._margin.items()]
        for item in self._branches + self._leads:
            on_hand = 0 if shape.is_flat else round(need[item] * rng.uniform(0, 0.15))
            takes_a_day = item[0] == "B" and rng.random() < 0.5
            rows.append((item, "", on_hand, self._lot_size[item], int(takes_a_day)))
        receipts = []
        for item in self._bought:
            lead_days = rng.choice((shape.days // 2, shape.days * 3 // 4, ""))
            rows.append((item, "", round(need[item] * rng.uniform(0.3, 0.8)), 1, lead_days))
            for day in sorted(rng.sample(self._workdays[1:], 2)):
                receipts.append((item, day, round(need[item] * rng.uniform(0.2, 0.4))))
        write_csv(self._folder / "items.csv", "item,margin,on_hand,lot_size,lead_days", rows)
        if receipts:
            write_csv(self._folder / "receipts.csv", "item,date,quantity", receipts)

    def _routings(
        self, groups: list[list[str]]
    ) -> tuple[list[tuple[str, int, str, float, float]], dict[str, float]]:
        """Also the minutes on each machine, if each step's lots were shared evenly."""
        rng, is_flat = self._rng, self._shape.is_flat
        assembly_count = 0 if is_flat else max(1, len(groups) // 3)
        routings, work = [], dict.fromkeys(self._machines, 0.0)
        for item in self._leads if is_flat else self._bom:
            is_lead, lots = item[0] == "W", self._lots[item]
            pool = groups[assembly_count:] if is_lead else groups[:assembly_count]
            for step, group in enumerate(rng.sample(pool, rng.randint(1, min(2, len(pool)))), 1):
                pieces = self._lot_size[item] * self._pieces[item]
                typical = rng.uniform(4, 30) if is_lead else pieces * rng.uniform(0.03, 0.09)
                setup = 0 if is_flat else rng.uniform(5, 40)
                runs = min(lots, self._calls[item], len(self._workdays) / 3)
                choices = sorted(rng.sample(group, rng.randint(min(2, len(group)), len(group))))
                for machine in choices:
                    minutes = typical * rng.uniform(0.8, 1.4)
                    routings.append((item, step, machine, setup, minutes))
                    work[machine] += (runs * setup + lots * minutes) / len(choices)
        return routings, work

    def _some(self, items: list[str], fewest: int, most: int) -> list[str]:
        if not items:
            return []
        count = self._rng.randint(fewest, most)
        return sorted(set(self._rng.choices(items, cum_weights=_popularity(len(items)), k=count)))


@cache
def _popularity(count: int) -> list[float]:
    return list(accumulate(1 / (rank + 10) ** 0.7 for rank in range(count)))
