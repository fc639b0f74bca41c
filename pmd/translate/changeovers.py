"""Changeover rows as a matrix for each machine and attribute."""

from collections import defaultdict

import numpy as np
import pandas as pd

from pmd.domain.plant import Plant
from pmd.model.clock import NOBODY, Changeovers
from pmd.translate.arrays import scaled
from pmd.translate.items import Catalogue


def names_of_machines(plant: Plant) -> dict[str, list[str]]:
    """What a row may call each machine, the closest first."""
    further = defaultdict(list)
    for column in "like", "group":
        if column in plant.machines:
            for machine, name in plant.machines[["machine", column]].dropna().to_numpy():
                further[machine].append(name)
    return {x: [x, *further[x], "*"] for x in plant.capacity["machine"]}


def changeovers_of(plant: Plant, catalogue: Catalogue, scale: int) -> Changeovers:
    items, names = catalogue.items["item"], names_of_machines(plant)
    table = plant.changeovers.reset_index(drop=True)
    attributes = table["attribute"].unique()
    item_value = np.zeros((len(attributes), len(items)), np.int64)
    named, start = (
        np.zeros(len(attributes), np.int64),
        np.full((len(names), len(attributes)), NOBODY),
    )
    cells = [np.zeros(0, np.int64)]
    for number, attribute in enumerate(attributes):
        rows, values = table[table["attribute"] == attribute], items
        if attribute != "item":
            given = plant.item_attributes[plant.item_attributes["attribute"] == attribute]
            values = items.map(given.set_index("item")["value"]).fillna("")
        listed = pd.Index(pd.concat([rows["from_value"], rows["to_value"]]).unique())
        listed = listed.drop("*", errors="ignore")
        item_value[number] = pd.factorize(np.append(listed, values))[0][len(listed) :]
        named[number], owners = len(listed), set(rows["machine"])
        known: dict[tuple[str, ...], int] = {(): NOBODY}
        for machine, own in enumerate(names.values()):
            key = tuple(name for name in own if name in owners)
            if key not in known:
                known[key] = sum(map(len, cells))
                cells.append(_first_rows(rows, key, listed).ravel())
            start[machine, number] = known[key]
    row = np.concatenate(cells)
    minutes, cost = scaled(table["minutes"], scale), table["cost"].to_numpy(np.float64)
    return Changeovers(
        item_value, named, start, np.append(minutes, 0)[row], np.append(cost, 0)[row]
    )


def _first_rows(rows: pd.DataFrame, owners: tuple[str, ...], values: pd.Index) -> np.ndarray:
    """The row that applies from each value to each, or NOBODY. The last value is any other."""
    size = len(values) + 1
    found = np.full((size, size), NOBODY)
    for owner in reversed(owners):
        own, general = rows[rows["machine"] == owner], np.full((size, size), NOBODY)
        old, new = (values.get_indexer(pd.Index(own[x])) for x in ("from_value", "to_value"))
        row = own.index.to_numpy()
        general[:] = row[(old < 0) & (new < 0)].max(initial=NOBODY)
        general[:, new[(old < 0) & (new >= 0)]] = row[(old < 0) & (new >= 0)]
        general[old[(old >= 0) & (new < 0)], :] = row[(old >= 0) & (new < 0), None]
        general[range(size - 1), range(size - 1)] = NOBODY
        both = (old >= 0) & (new >= 0)
        general[old[both], new[both]] = row[both]
        found = np.where(general >= 0, general, found)
    return found
