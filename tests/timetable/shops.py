"""Small synthetic shops as files: one to check by hand, and random ones with every rule."""

import random
from datetime import datetime, timedelta

from pmd.planning.pipeline import PlanRequest, run_direct

MONDAY = datetime(2026, 3, 2)

# A is cut on M1 and then drilled on M2, two hours each, so one piece is ready at 12:00.
BY_HAND = {
    "items": "item,margin\nA,100\nB,50",
    "routings": "item,step,machine,minutes_per_lot\nA,1,M1,120\nA,2,M2,120\nB,1,M1,60",
    "calendar": "machine,day,start,end\n*,Mon-Fri,08:00,16:00",
    "orders": "order_id,product,quantity,due\nSO1,A,1,2026-03-02",
}


def write_shop(folder, days=5, horizon="", base=BY_HAND, **tables):
    """A keyword gives a file's text, or None to leave it out."""
    (folder / "orders").mkdir(parents=True, exist_ok=True)
    for name, text in (base | tables).items():
        path = folder / (f"orders/{MONDAY.date()}.csv" if name == "orders" else f"{name}.csv")
        path.unlink(missing_ok=True)
        if text is not None:
            path.write_text(text + "\n")
    solver = "[solver]\niterations = 3\n[risk]\nruns = 20"
    (folder / "pmd.toml").write_text(
        f"[horizon]\ndays = {days}\ntimetable = true\n{horizon}\n{solver}"
    )
    return folder


def planned(folder, **horizon):
    """The verified and stored result of one more run."""
    return run_direct(PlanRequest(folder, overrides={"horizon": horizon})).run.result


def at(day, hours):
    return MONDAY + timedelta(days=day, hours=hours)


def _table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) if rows else None


def random_shop(seed):
    """Tables for `write_shop`. Each rule is in about half of them."""
    rng = random.Random(seed)

    def maybe(value, otherwise="", share=0.4):
        return value if rng.random() < share else otherwise

    machines, made, bought = ["M1", "M2", "M3"], ["A", "B", "C", "D"], ["X", "Y"]
    items = [
        (
            x,
            rng.randint(20, 99),
            maybe(rng.randint(1, 3), 0),
            maybe(2, 1),
            maybe(1, "", 0.2),
            maybe(0.2, 0, 0.2),
            rng.choice("rgb"),
        )
        for x in made
    ] + [
        (x, 5, rng.randint(0, 12), 1, maybe(rng.randint(0, 3), "", 0.7), maybe(0.1, 0, 0.2), "")
        for x in bought
    ]
    names = made + bought
    bom = [
        (x, y, maybe(0.5, rng.randint(1, 2)))
        for at, x in enumerate(made)
        for y in names[at + 1 :]
        if rng.random() < 0.3
    ]
    routings, steps = [], {}
    for item in made:
        count = rng.randint(0 if any(row[0] == item for row in bom) else 1, 3)
        for step in range(1, count + 1):
            own = steps[item, step] = (
                [""]
                if step == 2 and rng.random() < 0.3
                else rng.sample(machines, rng.randint(1, 2))
            )
            routings += [
                (
                    item,
                    step,
                    x,
                    rng.choice((7.33, 30, 95, 200)),
                    maybe(20, 0),
                    maybe(3, 0),
                    maybe(90, 0, 0.2),
                    maybe(3, 1, 0.1),
                )
                if x
                else (item, step, "", "", "", "", 600, "")
                for x in own
            ]
    orders = [
        (
            f"SO{n}",
            rng.choice([*made, "X"]),
            quantity := rng.randint(1, 9),
            at(rng.randint(-1, 6), 0).date(),
            maybe("11:30", "", 0.25),
            maybe(rng.randint(1, 2), "", 0.2),
            maybe(rng.randint(1, quantity), "", 0.2),
        )
        for n in range(rng.randint(1, 7))
    ]
    shifts = ("08:00,16:00", "06:00,22:00", "22:00,06:00", "00:00,24:00")
    crew = maybe([("crew", rng.randint(1, 2)), ("jig", 1)], [], 0.6)
    needs = [
        ("crew", "", "", maybe(0.5, 1), rng.choice(("setup", "run", ""))),
        ("jig", "", "A", 1, ""),
    ]
    open_orders = maybe(
        [(f"WO{n}", rng.choice(made), rng.randint(1, 5), maybe("yes", "no")) for n in range(2)],
        [],
        0.6,
    )
    progress, busy = [], set()
    for name, item, quantity, _ in open_orders:
        if (item, step := rng.randint(1, 2)) in steps and (machine := steps[item, step][0]):
            progress += maybe(
                [(name, step, rng.randint(0, quantity - 1), maybe(1, 0) * (quantity > 2), "")], []
            )
            progress += maybe([(name, step, "", "", machine)], []) * (machine not in busy)
            busy.add(machine)
    return {
        "items": _table("item,margin,on_hand,lot_size,lead_days,holding_cost,colour", items),
        "bom": _table("parent,component,quantity", bom),
        "routings": _table(
            "item,step,machine,minutes_per_lot,setup_minutes,setup_cost,wait_minutes,lots_per_cycle",
            routings,
        ),
        "calendar": _table(
            "machine,day,start,end", [(x, "Mon-Fri", rng.choice(shifts)) for x in machines]
        ),
        "orders": _table("order_id,product,quantity,due,due_time,priority,min_quantity", orders),
        "receipts": _table(
            "item,date,quantity", maybe([(rng.choice(names), at(2, 0).date(), 6)], [])
        ),
        "downtime": _table(
            "machine,from,to", maybe([("M1", at(0, rng.randint(0, 12)), at(0, 15))], [])
        ),
        "changeovers": _table(
            "machine,attribute,from,to,minutes,cost",
            maybe([("*", "colour", "*", "*", 25, 2), ("M2", "colour", "r", "g", 70.5, 0)], []),
        ),
        "resources": _table("resource,count", crew),
        "needs": _table("resource,machine,item,quantity,during", needs if crew else []),
        "work_orders": _table("work_order,item,quantity,issued", open_orders),
        "progress": _table("work_order,step,quantity,scrapped,machine", progress),
    }
