"""The figures of the tables by item and by machine, against the recount."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pmd.domain.result import Result
from pmd.verify.lines import Lines
from pmd.verify.plant_facts import Amount, rows
from pmd.verify.recount import Recount, StockDay

FLOAT_ERROR = 1e-12
"""The tables hold floats, which may differ from the exact figure by this share."""


class TrueTable(NamedTuple):
    name: str
    key: str  # its columns, with spaces between
    columns: str
    rows: Mapping[Any, Sequence[Amount]]


def false_figures(recount: Recount, lines: Lines, result: Result) -> Iterator[str]:
    for truth in *_of_horizon(recount), *_of_first_day(recount, lines):
        stored = getattr(result, truth.name)
        dated = recount.facts.numbered(stored, "day", "ready_on", "order_by", "needed_on")
        yield from differences(dated, truth)


def differences(stored: pd.DataFrame, truth: TrueTable) -> Iterator[str]:
    keys, columns = list(rows(stored, *truth.key.split())), truth.columns.split()
    if len(keys) != len(truth.rows) or truth.rows.keys() != set(keys):
        yield f"{truth.name} does not have one row for each {', '.join(truth.key.split())}"
        return
    stated = stored[columns].astype("float64").to_numpy()
    exact = np.array([float(x) for key in keys for x in truth.rows[key]]).reshape(stated.shape)
    for row, column in np.argwhere(~np.isclose(stated, exact, FLOAT_ERROR, 0, equal_nan=True)):
        place = f"{truth.name}.{columns[column]} of {' '.join(map(str, keys[row]))}"
        yield f"{place} is {truth.rows[keys[row]][column]}, not {stated[row, column]}"


def _of_horizon(recount: Recount) -> Iterator[TrueTable]:
    facts, items, load = recount.facts, recount.facts.items, recount.load
    builds = {
        (day, *key): (lots, *recount.built(day, key)) for (day, key), lots in recount.builds.items()
    }
    yield TrueTable("schedule_builds", "day item kind", "lots pieces ready_on", builds)
    runs = {
        (day, *operation): (lots, *recount.run_minutes(day, operation))
        for (day, operation), lots in recount.lots.items()
    }
    yield TrueTable("schedule_lots", "day item step machine", "lots setup_minutes minutes", runs)
    loads = {
        key: (most, load[key], recount.setups[key], _share(load[key], most))
        for key, most in facts.capacity.items()
    }
    columns = "capacity_minutes load_minutes setup_minutes utilization"
    yield TrueTable("schedule_load", "day machine", columns, loads)
    stock = {
        (day, *key): figures
        for key, days in recount.stock.items()
        for day, figures in days.items()
        if any(figures[:-1]) or (day == 0 and figures.stock)
    }
    yield TrueTable("schedule_stock", "day item kind", " ".join(StockDay._fields), stock)
    purchases = {
        (name, day): (facts.order_by(items[name, kind], day), figures.bought)
        for (day, name, kind), figures in stock.items()
        if figures.bought
    }
    yield TrueTable("purchases", "item needed_on", "order_by quantity", purchases)


def _of_first_day(recount: Recount, lines: Lines) -> Iterator[TrueTable]:
    facts = recount.facts
    lots = {
        key: (
            count,
            count * facts.items[facts.routed_as[key[0]]].lot_size,
            recount.run_minutes(day, key)[1],
        )
        for (day, key), count in recount.lots.items()
        if day == 0
    }
    yield TrueTable("plan_lots", "part step machine", "lots pieces minutes", lots)
    machines = {
        (machine,): (most, recount.load[0, machine], _share(recount.load[0, machine], most))
        for (day, machine), most in facts.capacity.items()
        if day == 0
    }
    columns = "capacity_minutes load_minutes utilization"
    yield TrueTable("machine_utilization", "machine", columns, machines)

    ordered = Counter(lines.orders.groupby("product")["quantity"].sum().to_dict())
    earned: defaultdict[str, Amount] = defaultdict(int)
    shipping = lines.orders.assign(units=lines.today)[lines.today > 0]
    for product, margin, units in rows(shipping, "product", "margin", "units"):
        earned[product] += margin * units
    products, parts, materials = {}, {}, {}
    for (name, kind), item in facts.items.items():
        day = recount.stock[name, kind][0]
        at_hand, used = item.on_hand + day.received - day.made - day.bought, day.used + day.shipped
        if kind == "product" or (ordered[name] and facts.sold_as[name][1] == kind):
            from_stock = min(day.shipped, math.floor(at_hand))
            products[name,] = ordered[name], day.shipped, from_stock, earned[name]
        if kind == "part":
            made = recount.builds[0, (name, kind)] * item.lot_size
            parts[name,] = at_hand, made, used, _share(used, at_hand + made)
        elif kind == "material":
            materials[name,] = at_hand + day.bought, used, _share(used, at_hand + day.bought)
    yield TrueTable("plan_products", "product", "ordered planned from_stock throughput", products)
    yield TrueTable("part_utilization", "part", "on_hand made used utilization", parts)
    yield TrueTable("material_utilization", "material", "available used utilization", materials)


def _share(used: Amount, available: Amount) -> float:
    return float(used) / float(available) if available else math.nan
