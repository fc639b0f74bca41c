"""The rules for safety stock, the forecast, substitutes and supplier actions."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction

import pandas as pd

from pmd.domain.result import Result
from pmd.verify.plant_facts import Amount, Key, PlantFacts, rows
from pmd.verify.recount import Recount
from pmd.verify.tables import TrueTable, differences


def unknown(facts: PlantFacts, result: Result) -> Iterator[str]:
    uses, cover = result.substitutions, result.forecast_cover
    names = {*uses["parent"], *uses["component"], *uses["substitute"], *cover["product"]}
    for name in names - facts.named.keys():
        yield f"{name} is substituted or set aside, but is no item"
    if not facts.day_of(pd.concat([uses["day"], cover["day"]])).between(0, facts.days - 1).all():
        yield "a substitution or a forecast has a day outside the horizon"


def broken_rules(recount: Recount, result: Result, places: Mapping[str, int]) -> Iterator[str]:
    """`places` has the decimals by which an item's whole unit has been divided."""
    yield from _of_reserves(recount, result, _forecast(recount.facts, places))
    yield from _of_substitutions(recount, result)
    yield from _of_actions(recount, result)


def _forecast(facts: PlantFacts, places: Mapping[str, int]) -> dict[Key, Counter[int]]:
    ordered, shares = defaultdict(list), defaultdict[Key, Counter[int]](Counter)
    if facts.plant.forecast.empty:
        return shares
    for product, *line in rows(
        facts.numbered(facts.plant.orders, "due"), "product", "due", "quantity"
    ):
        ordered[product].append(line)
    periods = facts.numbered(facts.plant.forecast, "first_day", "last_day")
    for product, first, last, quantity, later in rows(periods, *periods.columns):
        unit = 10 ** places.get(product, 0)
        left = math.ceil(
            Fraction(quantity - sum(x for due, x in ordered[product] if first <= due <= last))
            / unit
        )
        days, given = [day for day in facts.working_days if first <= day <= last], 0
        for count, day in enumerate(days if left > 0 else (), 1):
            share = -(-left * count // (len(days) + later)) - given
            shares[facts.sold_as[product]][day] += share * unit
            given += share
    return shares


def _of_reserves(
    recount: Recount, result: Result, forecast: dict[Key, Counter[int]]
) -> Iterator[str]:
    facts, alerts, cover = recount.facts, {}, {}
    guarded = {key for key, item in facts.items.items() if item.safety_stock}
    for key in guarded | forecast.keys() | recount.choices.set_aside.keys():
        shares, aside = forecast.get(key, Counter()), recount.choices.set_aside.get(key, Counter())
        safety, stock, wanted, kept = facts.items[key].safety_stock, 0, 0, 0
        for day in range(facts.days):
            stock = recount.stock[key][day].stock if day in recount.stock[key] else stock
            share, added = shares.get(day, 0), aside.get(day, 0)
            wanted, kept = wanted + share, kept + added
            if stock < kept:
                yield f"{key[0]} has less in stock than is set aside on day {day}"
            if stock - kept < safety:
                alerts[day, key[0]] = safety, stock - kept, safety - stock + kept
            if share or added:
                cover[day, key[0]] = share, added, max(wanted - kept, 0)
        if kept > wanted:
            yield f"more of {key[0]} is set aside than is forecast"
    for truth in (
        TrueTable("stock_alerts", "day item", "safety_stock stock short", alerts),
        TrueTable("forecast_cover", "day product", "forecast set_aside short", cover),
    ):
        yield from differences(facts.numbered(getattr(result, truth.name), "day"), truth)


def _of_substitutions(recount: Recount, result: Result) -> Iterator[str]:
    facts, truth = recount.facts, dict[tuple[object, ...], tuple[Amount, ...]]()
    for (parent, day, order), uses in recount.choices.substitutions.items():
        size, drawing = facts.items[parent].lot_size, recount.drawing(parent, day, order)
        for use in uses:
            what = f"{parent[0]} takes {use.substitute[0]} for {use.component[0]} on day {day}"
            each, item = (
                recount.choices.each(parent, day, use.component),
                facts.items[use.component],
            )
            pieces = sum(x.pieces for x in uses if x.component == use.component)
            if not (use.ratio and each):
                yield f"{what}, which it may not"
            if pieces > drawing or (use.pieces % size and (drawing - pieces) % size):
                yield f"{what} in other than whole lots that it builds"
            bought_from = (
                math.inf
                if use.component in facts.made or item.lead_days is None
                else item.lead_days
            )
            levels = [
                x
                for when, x in recount.levels_from(use.component, day, order)
                if when < bought_from
            ]
            if min(levels, default=math.inf) >= min(size, use.pieces) * each:
                yield f"{what}, though it could have the component"
            replaced = use.pieces * each
            key = day, parent[0], order, use.component[0], use.substitute[0]
            truth[key] = -(-use.pieces // size), replaced, replaced * (use.ratio or 0)
    stated = facts.numbered(result.substitutions, "day").fillna({"work_order": ""})
    columns = "day parent work_order component substitute", "lots replaced quantity"
    yield from differences(stated, TrueTable("substitutions", *columns, truth))


def _of_actions(recount: Recount, result: Result) -> Iterator[str]:
    """Advice must be for a real receipt and a late line, and taking it must not upset the plan."""
    facts, actions = recount.facts, result.receipt_actions
    is_late = result.promises["status"].isin(["late", "unfinished"])
    late = set(rows(result.promises[is_late], "order_id", "line"))
    given = {(key[0], day, float(quantity)) for key, day, quantity in facts.receipts}
    gone: defaultdict[str, list[tuple[int, float, float]]] = defaultdict(list)
    for name, day, quantity, action, needed_on, *line in rows(
        facts.numbered(actions, "date", "needed_on"),
        "item",
        "date",
        "quantity",
        "action",
        "needed_on",
        "order_id",
        "line",
    ):
        if (name, day, quantity) not in given:
            yield f"receipt_actions has a receipt of {name} that the plant has not"
        elif action != "bring forward":
            gone[name].append((day, facts.days if pd.isna(needed_on) else needed_on, quantity))
        elif tuple(line) not in late or not 0 <= needed_on < day:
            yield f"a receipt of {name} is brought forward for no late line, or to no earlier day"
    for name, receipts in gone.items():
        for day, figures in recount.stock[facts.named[name]].items():
            missing = sum(quantity for first, end, quantity in receipts if first <= day < end)
            if float(figures.stock) < missing * (1 - 1e-9):
                yield f"the plan needs a receipt of {name} on day {day} that is said to be idle"
