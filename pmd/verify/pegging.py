"""The shortages of the whole order book, and whether the pegs add up."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter

from pmd.domain.result import Result
from pmd.verify.lines import Lines
from pmd.verify.plant_facts import Amount, Key, rows
from pmd.verify.recount import Recount
from pmd.verify.tables import TrueTable, differences

PEG_ERROR = 1e-6
"""Pegs are rounded shares."""


def false_shortages(recount: Recount, lines: Lines, result: Result) -> Iterator[str]:
    facts = recount.facts
    needed: defaultdict[Key, Amount] = defaultdict(int)
    coming: defaultdict[Key, Amount] = defaultdict(int)
    paying = lines.orders[lines.orders["margin"] > 0].groupby("product", as_index=False)
    for product, units in rows(paying[["quantity"]].sum(), "product", "quantity"):
        needed[facts.sold_as[product]] += units
    for key, _, quantity in facts.receipts:
        coming[key] += quantity

    components = {key: [row[0] for row in facts.bills.get(key, ())] for key in facts.items}
    truth = {}
    for key in reversed(list(TopologicalSorter(components).static_order())):
        item = facts.items[key]
        lacking = needed[key] - item.on_hand - coming[key]
        if key in facts.made:
            pieces = recount.pieces_drawing(key, lacking)
            for component, each in facts.bill(key, facts.days - 1):
                needed[component] += pieces * each
        elif lacking > 0:
            bought = sum(figures.bought for figures in recount.stock[key].values())
            truth[key] = needed[key], item.on_hand, coming[key], lacking, bought
    columns = "needed on_hand receipts shortage planned_purchases"
    yield from differences(result.shortages, TrueTable("shortages", "item kind", columns, truth))

    waiting = result.shortage_lines.groupby("item")["quantity"].agg(["sum", "size"])
    stated = result.shortages.groupby("item")[["shortage", "lines"]].sum()
    both = stated.join(waiting, how="outer").fillna(0)
    is_false = (both["size"] != both["lines"]) | (both["sum"] > both["shortage"] * (1 + PEG_ERROR))
    for name in both.index[is_false]:
        yield f"shortage_lines does not agree with the shortage of {name}"


def false_pegs(recount: Recount, result: Result) -> Iterator[str]:
    """No supply serves more than it holds."""
    facts, key = recount.facts, ["item", "kind", "source", "day"]
    pegged = result.pegging.groupby(key, as_index=False, sort=False)[["quantity"]].sum()
    for name, kind, source, day, quantity in rows(facts.numbered(pegged, "day"), *key, "quantity"):
        if quantity > float(_supply(recount, (name, kind), source, day)) * (1 + PEG_ERROR):
            yield f"pegging takes {quantity} of {name} from a {source} of day {day} that has less"


def _supply(recount: Recount, key: Key, source: str, day: int) -> Amount:
    if (item := recount.facts.items.get(key)) is None:
        return 0
    if source == "build":
        return recount.builds[day, key] * item.lot_size
    if (figures := recount.stock[key].get(day)) is None:
        return 0
    if source == "stock":
        return item.on_hand
    return (
        figures.bought if source == "purchase" else figures.received - figures.made - figures.bought
    )
