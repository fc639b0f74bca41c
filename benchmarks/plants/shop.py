"""Synthetic plants that need a timetable.

A jobshop machines mostly one-off parts: long routings and operations, outside heat treatment,
assemblies, and setters who work one shift. A moulding plant runs repeat items around the clock: one
mould for each shape, changeovers by mould and colour, and an operator for two presses.
"""

import random
from collections import Counter, defaultdict
from datetime import date, timedelta
from itertools import permutations
from pathlib import Path

from benchmarks.plants.files import DAY, write_csv

KINDS = {
    "jobshop": 1,
    "jobshop-large": 10,
    "jobshop-group": 100,
    "moulding": 1,
    "moulding-large": 10,
}  # cells
DAY_SHIFT = [("07:00", "12:00"), ("12:30", "15:30")]
TWO_SHIFTS = [("06:00", "14:00"), ("14:00", "22:00")]
# A group's machines, shifts, range of setup minutes, and the share of its time that is needed.
SHOP = {
    "saw": (2, DAY_SHIFT, (5, 15), 0.5),
    "lathe": (4, TWO_SHIFTS, (30, 120), 0.8),
    "mill": (5, TWO_SHIFTS, (45, 150), 0.85),
    "drill": (2, DAY_SHIFT, (10, 40), 0.65),
    "grinder": (2, DAY_SHIFT, (20, 60), 0.7),
    "gauge": (2, DAY_SHIFT, (0, 10), 0.5),
    "bench": (2, DAY_SHIFT, (10, 30), 0.5),
}
COLOURS = ["clear", "white", "yellow", "red", "blue", "black"]


def workdays(first: int, last: int) -> list[date]:
    days = (date.fromisoformat(DAY) + timedelta(n) for n in range(first, last))
    return [day for day in days if day.weekday() < 5]


def jobshop(cells: int, rng: random.Random, folder: Path) -> int:
    dues, bars = workdays(7, 33), [f"BAR{n:04}" for n in range(12 * cells)]
    bom: list[tuple[str, str, float]] = []
    steps: list[tuple[str, int, str, int, int, float]] = []
    orders, need = [], Counter[str]()
    parts_of: dict[str, list[str]] = {}

    def add_step(item: str, step: int, kind: str, cell: int, each: float) -> None:
        cell = cell if rng.random() < 0.9 else rng.randrange(cells)
        steps.append((item, step, kind, cell, rng.randint(*SHOP[kind][2]), each))

    def add_part(item: str, cell: int, quantity: int) -> None:
        need[item] = quantity
        bar, length = rng.choice(bars), round(rng.uniform(0.05, 0.6), 2)
        bom.append((item, bar, length))
        need[bar] += round(quantity * length + 0.5)
        kinds = ["saw", *rng.choices(["lathe", "mill", "drill"], (4, 5, 2), k=rng.randint(1, 4))]
        kinds += ["outside"] * (rng.random() < 0.3) + ["grinder"] * (rng.random() < 0.4) + ["gauge"]
        for step, kind in enumerate(kinds, 1):
            if kind == "outside":
                steps.append((item, 10 * step, kind, cell, 0, 0.0))
            else:
                add_step(item, 10 * step, kind, cell, rng.lognormvariate(0, 0.7) / quantity**0.75)

    for n in range(150 * cells):
        item, cell, quantity = (
            f"P{n:05}",
            n % cells,
            min(400, round(rng.lognormvariate(2.3, 1.4) + 0.5)),
        )
        orders.append((f"SO{n:06}", item, quantity, rng.choice(dues)))
        parts_of[item] = (
            [f"{item}-{k}" for k in range(rng.randint(2, 4))] if rng.random() < 0.25 else []
        )
        for part in parts_of[item]:
            bom.append((item, part, pieces := rng.choice((1, 1, 2))))
            add_part(part, cell, quantity * pieces)
        if parts_of[item]:
            need[item] = quantity
            add_step(item, 10, "bench", cell, rng.lognormvariate(0, 0.5) / quantity**0.75)
        else:
            add_part(item, cell, quantity)

    setups, runs, work = (defaultdict[str, float](float) for _ in range(3))
    for item, _, kind, _, setup, each in steps:
        setups[kind] += setup
        runs[kind] += each * need[item]
    scale = {
        kind: (
            cells * count * (960 if shifts is TWO_SHIFTS else 480) * len(workdays(0, 30)) * load
            - setups[kind]
        )
        / runs[kind]
        for kind, (count, shifts, _, load) in SHOP.items()
    }
    routings: list[tuple[object, ...]] = []
    for item, step, kind, cell, setup, each in steps:
        if kind == "outside":
            routings.append((item, step, "", "", "", rng.choice((2, 3, 4)) * 1440))
            continue
        work[item] += setup + each * scale[kind] * need[item]
        count = SHOP[kind][0]
        for n in sorted(rng.sample(range(count), rng.randint(max(1, count - 3), min(3, count)))):
            minutes = max(0.01, round(each * scale[kind] * rng.uniform(0.9, 1.2), 2))
            routings.append((item, step, f"{kind}-{cell}-{n}", setup, minutes, ""))
    margin = {
        item: round(
            sum(work[part] for part in (item, *parts)) / need[item] * rng.uniform(0.6, 1.6), 2
        )
        for item, parts in parts_of.items()
    }

    items: list[tuple[object, ...]] = [
        (item, margin.get(item, ""), 0, "") for item in need if item not in bars
    ]
    items += [
        (bar, "", round(need[bar] * rng.uniform(0.4, 1.2)), rng.choice((5, 10))) for bar in bars
    ]
    groups = [(kind, cell) for cell in range(cells) for kind in SHOP]
    write_csv(folder / "items.csv", "item,margin,on_hand,lead_days", items)
    write_csv(folder / "bom.csv", "parent,component,quantity", bom)
    write_csv(
        folder / "routings.csv",
        "item,step,machine,setup_minutes,minutes_per_piece,wait_minutes",
        routings,
    )
    write_csv(
        folder / "machines.csv",
        "machine,group",
        (
            (f"{kind}-{cell}-{n}", f"{kind}s-{cell}")
            for kind, cell in groups
            for n in range(SHOP[kind][0])
        ),
    )
    write_csv(
        folder / "calendar.csv",
        "machine,day,start,end",
        [(f"{kind}s-{cell}", "Mon-Fri", *shift) for kind, cell in groups for shift in SHOP[kind][1]]
        + [(f"setters-{cell}", "Mon-Fri", "06:00", "16:00") for cell in range(cells)],
    )
    write_csv(
        folder / "resources.csv",
        "resource,count",
        ((f"setters-{cell}", 4) for cell in range(cells)),
    )
    write_csv(
        folder / "needs.csv",
        "resource,machine,during",
        (
            (f"setters-{cell}", f"{kind}s-{cell}", "setup")
            for kind, cell in groups
            if kind in ("lathe", "mill")
        ),
    )
    write_csv(
        folder / "downtime.csv",
        "machine,from,to",
        (
            (f"mill-{cell}-{rng.randrange(5)}", f"{day} 10:30", f"{day + timedelta(1)} 09:00")
            for cell in range(cells)
            for day in rng.sample(workdays(0, 28), 2)
        ),
    )
    write_csv(folder / "orders" / f"{DAY}.csv", "order_id,product,quantity,due", orders)
    return 42


def moulding(cells: int, rng: random.Random, folder: Path) -> int:
    shapes = [(f"mould-{n:03}", n % cells, rng.choice("SML")) for n in range(30 * cells)]
    made = [
        (f"{mould[6:]}-{colour}", mould, colour, cell, size)
        for mould, cell, size in shapes
        for colour in rng.sample(COLOURS, rng.randint(2, 4))
    ]
    lot = {item: rng.choice((200, 250, 500)) for item, *_ in made}
    picks = rng.choices(made, [rng.uniform(0.2, 2) for _ in made], k=300 * cells)
    orders = [
        (f"SO{n:06}", item, lot[item] * rng.randint(1, 12), rng.choice(workdays(1, 19)))
        for n, (item, *_) in enumerate(picks)
    ]
    need, pace, work = (
        Counter[str](),
        {mould: rng.uniform(0.5, 1.5) for mould, *_ in shapes},
        defaultdict[tuple[int, str], float](float),
    )
    for _, item, quantity, _ in orders:
        need[item] += quantity
    for item, mould, _, cell, size in made:
        work[cell, size] += need[item] * pace[mould]
    items: list[tuple[object, ...]] = []
    routings: list[tuple[object, ...]] = []
    for item, mould, colour, cell, size in made:
        minutes = (
            lot[item] * pace[mould] * 4 * 1440 * len(workdays(0, 19)) * 0.72 / work[cell, size]
        )
        is_printed = rng.random() < 0.25
        routings.append(
            (item, 1, f"{size}-presses-{cell}", 10, round(minutes, 1), 240 * is_printed)
        )
        routings += [(item, 2, f"printers-{cell}", 30, rng.randint(10, 25), 0)] * is_printed
        items.append(
            (
                item,
                round(minutes / lot[item] * rng.uniform(0.6, 1.4), 3),
                lot[item] * rng.randint(0, 1),
                lot[item],
                mould,
                colour,
            )
        )
    machines = [
        (f"{size}-{cell}-{n}", f"{size}-presses-{cell}")
        for cell in range(cells)
        for size in "SML"
        for n in range(4)
    ]
    machines += [
        (f"printer-{cell}-{n}", f"printers-{cell}") for cell in range(cells) for n in range(2)
    ]
    presses = [(f"{size}-presses-{cell}", cell) for cell in range(cells) for size in "SML"]
    changeovers: list[tuple[object, ...]] = []
    for group, _ in presses:
        changeovers.append((group, "mould", "*", "*", {"S": 90, "M": 120, "L": 180}[group[0]], 40))
        for (old, before), (new, after) in permutations(enumerate(COLOURS), 2):
            changeovers.append(
                (
                    group,
                    "colour",
                    before,
                    after,
                    10 if new > old else 15 * (1 + old - new),
                    5 * max(1, old - new),
                )
            )
    write_csv(folder / "items.csv", "item,margin,on_hand,lot_size,mould,colour", items)
    write_csv(
        folder / "routings.csv",
        "item,step,machine,setup_minutes,minutes_per_lot,wait_minutes",
        routings,
    )
    write_csv(folder / "machines.csv", "machine,group", machines)
    write_csv(folder / "changeovers.csv", "machine,attribute,from,to,minutes,cost", changeovers)
    write_csv(
        folder / "calendar.csv",
        "machine,day,start,end",
        [("*", "Mon-Fri", *shift) for shift in (*TWO_SHIFTS, ("22:00", "06:00"))]
        + [(f"printers-{cell}", "Mon-Fri", *shift) for cell in range(cells) for shift in DAY_SHIFT]
        + [(f"setters-{cell}", "Mon-Fri", *shift) for cell in range(cells) for shift in TWO_SHIFTS],
    )
    write_csv(
        folder / "resources.csv",
        "resource,count",
        [(mould, 1) for mould, *_ in shapes]
        + [
            (f"{crew}-{cell}", count)
            for cell in range(cells)
            for crew, count in (("setters", 3), ("operators", 5))
        ],
    )
    write_csv(
        folder / "needs.csv",
        "resource,machine,item,step,quantity,during",
        [(mould, "", item, 1, 1, "") for item, mould, *_ in made]
        + [
            row
            for group, cell in presses
            for row in (
                (f"setters-{cell}", group, "", "", 1, "setup"),
                (f"operators-{cell}", group, "", "", 0.5, "run"),
            )
        ],
    )
    write_csv(folder / "orders" / f"{DAY}.csv", "order_id,product,quantity,due", orders)
    return 21


def make(kind: str, seed: int, folder: Path) -> None:
    days = (jobshop if kind.startswith("jobshop") else moulding)(
        KINDS[kind], random.Random(f"{kind}-{seed}"), folder
    )
    (folder / "pmd.toml").write_text(
        f"[horizon]\ndays = {days}\ntimetable = true\nlate_percent_per_day = 2\n"
    )
