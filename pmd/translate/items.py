"""The items and bills of either layout, numbered so that parents come before their components."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pandas as pd

from pmd.domain.plant import Plant
from pmd.model import Counts
from pmd.model.bills import low_level_codes
from pmd.translate.arrays import numbers
from pmd.translate.days import calendar_leads, valid_spans

_POLICY = ("supplier", "safety_stock", "min_purchase", "purchase_multiple", "lead_workdays")


@dataclass(frozen=True, eq=False)
class Catalogue:
    items: pd.DataFrame
    """item, kind, is_made, on_hand, lot_size, lead_days, holding_cost, and position in the plant's
    own tables; and `_POLICY`, as far as the plant has it"""
    bom: pd.DataFrame
    """parent and component as numbers, in order, quantity (above 0), first_day and end_day"""
    substitutes: pd.DataFrame
    """row (of `bom`), item, and quantity for one piece of the parent"""
    shares_names: bool
    """Whether it takes the kind as well to tell items apart, as in the product layout."""

    def numbers(self, names: pd.Series, kind: str) -> Counts:
        """-1 for an unknown name. The kind counts only where names may be shared."""
        items = self.items[self.items["kind"] == kind] if self.shares_names else self.items
        return np.append(items.index, -1)[numbers(items["item"], names)].astype(np.int64)

    def numbers_of_any_kind(self, names: pd.Series) -> Counts:
        found = self.numbers(names, "material")
        for kind in "part", "product":
            found = np.where(found < 0, self.numbers(names, kind), found)
        return found


def catalogue_of(plant: Plant) -> Catalogue:
    items, bom = _item_layout(plant) if plant.has_item_layout else _product_layout(plant)
    parent, component = (bom[column].to_numpy(np.int64) for column in ("parent", "component"))
    others = _substitutes(plant, items["item"], bom)
    row, item = (others[column].to_numpy(np.int64) for column in ("row", "item"))
    codes = low_level_codes(np.append(parent, parent[row]), np.append(component, item), len(items))
    order = np.argsort(codes, kind="stable")
    number = np.argsort(order)
    bom = bom.assign(parent=number[parent], component=number[component])
    by_parent = np.argsort(number[parent], kind="stable")
    return Catalogue(
        items.take(order).reset_index(drop=True).astype({"kind": "str"}).assign(position=order),
        bom.take(by_parent).reset_index(drop=True),
        others.assign(row=np.argsort(by_parent)[row], item=number[item]),
        shares_names=not plant.has_item_layout,
    )


def _substitutes(plant: Plant, names: pd.Series, bom: pd.DataFrame) -> pd.DataFrame:
    """A row that names the parent comes before one for all parents."""
    given = plant.substitutes
    if given.empty:
        return pd.DataFrame(columns=["row", "item", "quantity"])
    pairs = pd.DataFrame(
        {name: numbers(names, given[name]) for name in ("parent", "component", "substitute")}
    ).assign(ratio=given["ratio"])
    pairs = pairs.sort_values("parent", key=lambda parent: parent < 0, kind="stable")
    uses = pairs.merge(bom.assign(row=range(len(bom))), on="component", suffixes=("_named", ""))
    is_meant = (uses["parent_named"] < 0) | (uses["parent_named"] == uses["parent"])
    uses = uses[is_meant & (uses["substitute"] != uses["parent"])]
    uses = uses.drop_duplicates(["row", "substitute"])
    amounts = zip(uses["quantity"], uses["ratio"], strict=True)
    quantity = np.array([Fraction(each) * Fraction(ratio) for each, ratio in amounts], object)
    return pd.DataFrame({"row": uses["row"], "item": uses["substitute"], "quantity": quantity})


def _item_layout(plant: Plant) -> tuple[pd.DataFrame, pd.DataFrame]:
    items, bom = plant.items, plant.bom[plant.bom["quantity"] > 0]
    names = items["item"]
    is_made = names.isin(bom["parent"]) | names.isin(plant.routings["item"])
    kind = np.select([~is_made, names.isin(bom["component"])], ["material", "part"], "product")
    columns = ["item", "on_hand", "lot_size", "lead_days", "holding_cost"]
    columns += [name for name in _POLICY if name in items]
    if "lead_workdays" in items:
        workdays, days = items["lead_workdays"].dropna(), items["lead_days"].copy()
        days[workdays.index] = calendar_leads(
            plant, workdays.to_numpy(np.int64), is_made[workdays.index].to_numpy()
        )
        items = items.assign(lead_days=days)
    return items[columns].assign(kind=kind, is_made=is_made), _bill(
        plant, numbers(names, bom["parent"]), numbers(names, bom["component"]), bom
    )


def _product_layout(plant: Plant) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A product is assembled a unit at a time. A part with no routing has only its stock."""
    products, parts, materials = (
        plant.products["product"],
        plant.parts["part"],
        plant.materials["material"],
    )
    bom, draws = plant.bom[plant.bom["quantity"] > 0], plant.part_materials
    draws = draws[(draws["quantity"] > 0) & draws["part"].isin(plant.routings["part"])]
    kinds: list[tuple[str, pd.Series, pd.Series, pd.Series | int, pd.Series | bool]] = [
        ("product", products, plant.products["on_hand"], 1, products.isin(bom["product"])),
        (
            "part",
            parts,
            plant.parts["on_hand"],
            plant.parts["lot_size"],
            parts.isin(plant.routings["part"]),
        ),
        ("material", materials, plant.materials["available"], 1, False),
    ]
    items = pd.concat(
        [
            pd.DataFrame({"item": names, "on_hand": stock.astype(object)}).assign(
                kind=kind, lot_size=lot_size, is_made=is_made
            )
            for kind, names, stock, lot_size, is_made in kinds
        ],
        ignore_index=True,
    )
    first_part, first_material = len(products), len(products) + len(parts)
    bills = [
        _bill(
            plant, numbers(products, bom["product"]), first_part + numbers(parts, bom["part"]), bom
        ),
        _bill(
            plant,
            first_part + numbers(parts, draws["part"]),
            first_material + numbers(materials, draws["material"]),
            draws,
        ),
    ]
    no_lead = pd.Series(pd.NA, items.index, "Int64")
    return items.assign(lead_days=no_lead, holding_cost=0), pd.concat(bills)


def _bill(plant: Plant, parent: Counts, component: Counts, rows: pd.DataFrame) -> pd.DataFrame:
    quantity = rows["quantity"].to_numpy(object)
    first_day, end_day = valid_spans(plant, rows).T
    bill = pd.DataFrame({"parent": parent, "component": component, "quantity": quantity})
    return bill.assign(first_day=first_day, end_day=end_day)
