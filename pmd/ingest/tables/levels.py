"""The depth of the bills, and their cycles."""

from collections import Counter, defaultdict
from typing import Any

import pandas as pd

from pmd.ingest.limits import MAX_LEVELS
from pmd.ingest.messages import listed, quoted
from pmd.ingest.sheets.rows import Rows, by_row
from pmd.ingest.tables.references import Catalogue

_USE_ITEMS = (
    "products and parts make only two levels, so for more, list all products, parts and materials "
    "in one items.csv in place of their own files"
)
_PATH_SHOWN = 12


def levels_of(lines: pd.DataFrame) -> dict[Any, int]:
    """Each name's level, from 1, parents first. What is in or below a cycle is left out."""
    components = defaultdict(list)
    parents, children = (lines[column].tolist() for column in lines.columns[:2])
    for parent, component in zip(parents, children, strict=True):
        components[parent].append(component)
    waiting = Counter(children)
    order = [name for name in components if name not in waiting]
    levels = dict.fromkeys(order, 1)
    for name in order:
        for component in components.get(name, ()):
            waiting[component] -= 1
            if not waiting[component]:
                levels[component] = levels[name] + 1
                order.append(component)
    return levels


def check_levels(bom: Rows, lines: pd.DataFrame) -> None:
    levels = levels_of(lines)
    stuck = lines[~lines["parent"].isin(levels)]
    if len(stuck):
        _report_cycles(bom, stuck)
    elif (depth := max(levels.values(), default=0)) > MAX_LEVELS:
        deepest = max(levels, key=levels.__getitem__)
        message = (
            f"{quoted(deepest)} is at level {depth:,}, beyond the limit of {MAX_LEVELS} levels"
        )
        row = lines.index[lines["component"] == deepest][0]
        bom.fault(row, "component", message, "too many levels")


def _report_cycles(bom: Rows, stuck: pd.DataFrame) -> None:
    """Everything here has a parent here, so a walk upwards ends in a cycle."""
    up = {name: (parent, row) for row, parent, name in stuck.iloc[:, :2].itertuples(name=None)}
    seen: set[str] = set()
    for name in up:
        walk = []
        while name not in seen:
            seen.add(name)
            walk.append(name)
            name = up[name][0]
        if name in walk:
            cycle = walk[walk.index(name) :][::-1]
            closing = max(cycle, key=lambda name: up[name][1])
            at = cycle.index(closing)
            path = [*map(quoted, cycle[at:] + cycle[: at + 1])]
            if len(path) > _PATH_SHOWN:
                path[_PATH_SHOWN - 2 : -2] = ["..."]
            message = (
                f"the bills form a cycle, {' -> '.join(path)}, so {path[0]} is a component of "
                "itself; correct one of these rows"
            )
            bom.fault(up[closing][1], "component", message, "cycle")


def check_two_levels(bom: Rows, catalogue: Catalogue) -> None:
    products, parts = catalogue.names("products"), catalogue.names("parts")
    if products is None or parts is None:
        return
    for column, own, other, remark in (
        ("parent", products, parts, "is a part, not a product"),
        ("component", parts, products, "is a product, not a part"),
    ):
        names = bom.values[column]
        for row, name in by_row(names[names.isin(other) & ~names.isin(own)]):
            bom.fault(row, column, f"{quoted(name)} {remark}; {_USE_ITEMS}", "more than two levels")
    if _is_numbered(list(products)) and _is_numbered(list(parts)):
        return
    parent, component = bom.values["parent"], bom.values["component"]
    # A product that is made of its namesake is that part, sold.
    is_assembly = parent.isin(component) & ~parent.isin(parent[parent == component])
    hidden = parent[is_assembly & parent.isin(products) & parent.isin(parts)]
    if len(hidden):
        message = (
            f"the bill of {listed(hidden.unique())} counts for the product of that name, and not "
            f"where the part is used; {_USE_ITEMS}. If the two are different things, rename one"
        )
        bom.warn(hidden.index[0], "parent", message, "more than two levels")


def _is_numbered(names: list[str]) -> bool:
    """Products 1, 2, 3 and parts 1, 2, 3 share their names by chance."""
    return set(names) <= set(map(str, range(len(names) + 1)))
