"""Tiny synthetic plants with the rules of supply: a helper for those by hand, and random ones."""

import random
import re
from datetime import timedelta

import pmd
from tests.horizon_plants import write_horizon
from tests.plants import DAY


def dated(text):
    """CSV text with `|` between its rows, and `@3` for the date three days after `DAY`."""
    text = re.sub(r"@(-?\d+)", lambda found: str(DAY + timedelta(int(found[1]))), text)
    return text.replace("|", "\n")


def write_supply(folder, days=5, ship_days=None, **tables):
    """As `write_horizon`: M1 makes 10 W on each weekday, and an A is one W."""
    write_horizon(folder, days, **{name: x and dated(x) for name, x in tables.items()})
    if ship_days:
        with (folder / "pmd.toml").open("a") as settings:
            settings.write(f'\nship_days = "{ship_days}"')
    return folder


def planned(folder, timetable=False, **tables):
    """The plan has passed the verifier."""
    plant = pmd.load(write_supply(folder, **tables), timetable=timetable or None)
    return pmd.solve(plant, iterations=2, threads=1)


def random_tables(seed, *, reserves=True):
    """Two products of two parts and three bought items. Each rule is in about every other plant."""
    rng = random.Random(seed)
    days, some = rng.choice((1, 4, 6, 9)), rng.choice

    def now_and_then(*values):
        return some(values) if rng.random() < 0.4 else ""

    def split(row):
        change = rng.randrange(1, 5)
        return f"{row[0]},,@{change - 1}", f"{row[1]},@{change + some((0, 0, 1))},"

    items = [
        "item,margin,on_hand,lot_size,lead_days,lead_workdays,holding_cost,unit,min_purchase,purchase_multiple,safety_stock"
    ]
    for name in "ABVWpqr":
        is_bought = name in "pqr"
        lead = some((",", "1,", "3,", ",2", ",") if is_bought else (",", ",", ",", "1,", ",1"))
        sizes = f"{now_and_then(7, 20)},{now_and_then(4, 2.5)}" if is_bought else ","
        stock, safety = some((0, 6, 15) if is_bought else (0, 0, 3)), now_and_then(2, 5.5, 12)
        items.append(
            f"{name},{some((5, 10, 20))},{stock},{some((1, 1, 2, 3))},{lead},"
            f"{now_and_then(0.01, 0.1)},{'kg' * (name in 'Br')},{sizes},"
            f"{safety if reserves else ''}"
        )
    bom = [
        "parent,component,quantity,valid_from,valid_to",
        "A,W,1,,",
        "B,V,1,,",
        "B,p,0.5,,",
        "V,q,1,,",
    ]
    bom += (
        split(("W,p,1", some(("W,q,1", "W,p,2", "W,V,1")))) if rng.random() < 0.5 else ["W,p,1,,"]
    )
    steps = [
        "item,step,machine,minutes_per_lot,setup_minutes,setup_cost,valid_from,valid_to",
        f"V,1,M2,2,1,{now_and_then(1)},,",
    ]
    later = some(("W,1,M2,1,0,", "W,1,M1,2,1,", "W,2,M2,1,0,1"))
    steps += split(("W,1,M1,1,0,", later)) if rng.random() < 0.4 else ["W,1,M1,1,0,,,"]
    steps += [f"V,2,M1,1,0,,@{rng.randrange(1, 4)},"] * (rng.random() < 0.2)
    orders = ["order_id,product,quantity,due,priority,min_quantity"]
    for number in range(rng.randrange(1, 5)):
        product = some("AAABBWr")
        quantity = rng.randrange(1, 16) + some((0, 0, 0.25)) * (product in "Br")
        orders.append(
            f"SO{number},{product},{quantity},@{rng.randrange(-1, days + 2)},"
            f"{now_and_then(1, 2)},{now_and_then(3)}"
        )
    pairs = rng.sample(
        [",p,r,2", "W,p,q,1", "B,p,r,1", ",q,p,1", "A,W,V,1", ",q,r,0.5"], some((0, 0, 1, 2, 3))
    )
    receipts = [
        f"{some('pqrW')},@{rng.randrange(days + 3)},{some((4, 10))},PO{x}"
        for x in range(some((0, 1, 3)))
    ]
    forecast = [
        f"{x},@{some((-3, 0, 2))},@{some((3, 6, 20))},{some((6, 25))}"
        for x in rng.sample("ABWp", some((0, 1, 2)))
    ]
    tables = {
        "items": items,
        "bom": bom,
        "routings": steps,
        "orders": orders,
        "substitutes": ["parent,component,substitute,ratio", *pairs],
        "receipts": ["item,date,quantity,reference", *receipts],
        "forecast": ["product,from,to,quantity", *(forecast if reserves else ())],
        "calendar": ["machine,day,minutes", "*,Mon-Fri,10"],
    }
    ship_days = some((None, None, "Mon-Fri", "Tue, Thu"))
    return {name: "|".join(rows) for name, rows in tables.items()} | {
        "days": days,
        "ship_days": ship_days,
    }
