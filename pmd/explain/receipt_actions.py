"""What to ask of suppliers: which receipts to bring forward, which can wait, which to cancel."""

from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from pmd.explain.columns import dates, rows_of
from pmd.model import Amounts, Counts, Plan, Problem
from pmd.model.netting import requirements
from pmd.model.stock import StockFlows
from pmd.model.timetable_stock import firm_balance
from pmd.schemas.outputs import ACTIONS, empty_table
from pmd.translate import Translation, receipts_of
from pmd.translate.translation import Receipts

FORWARD, WAIT, CANCEL = range(len(ACTIONS))
NONE = -1


def receipt_actions(
    translation: Translation,
    plan: Plan,
    flows: StockFlows,
    promises: pd.DataFrame,
    forecast: Counts,
) -> pd.DataFrame:
    """A receipt that comes just when it is needed has no row."""
    plant, problem, items = translation.plant, translation.problem, translation.catalogue.items
    receipts = receipts_of(plant, translation.catalogue, problem.scale)
    if not len(receipts.item):
        return empty_table("receipt_actions")
    # An item's receipts are taken in order of arrival, after its stock.
    order = np.lexsort((receipts.day, receipts.item))
    so_far = receipts.quantity[order].cumsum() - receipts.quantity[order]
    before = problem.item_stock[receipts.item]
    before[order] += so_far - so_far[np.searchsorted(receipts.item[order], receipts.item[order])]

    found = _for_late_lines(translation, promises, receipts, before)
    is_chased = np.isin(np.arange(len(order)), [row[0] for row in found])
    taken = (flows.used + flows.shipped - flows.made - flows.bought).cumsum(axis=1)
    if plan.reserve:
        taken += plan.reserve.safety_stock[:, None] + plan.reserve.set_aside
    # What the plan buys before a receipt comes must not make the receipt look idle.
    is_needed = taken[receipts.item] > before[:, None]
    is_needed &= np.arange(problem.days) >= receipts.day[:, None]
    in_all = _needed_in_all(problem, plan, receipts, forecast)[receipts.item]
    for at in np.flatnonzero(~is_chased & (receipts.quantity > 0)).tolist():
        if is_needed[at].any():
            if (first := int(is_needed[at].argmax())) > receipts.day[at]:
                found.append((at, WAIT, first, NONE))
        elif max(in_all[at], taken[receipts.item[at], -1]) <= before[at]:
            found.append((at, CANCEL, NONE, NONE))
        elif receipts.day[at] < problem.days - 1:
            found.append((at, WAIT, NONE, NONE))

    found.sort(key=lambda row: (row[1], receipts.day[row[0]], row[0], row[2]))
    receipt, action, day, line = np.array(found, np.int64).reshape(-1, 4).T
    given = rows_of(
        plant.receipts.reindex(columns=["reference", "supplier", "item", "date"]), receipt
    )
    usual = rows_of(items.reindex(columns=["supplier"]), receipts.item[receipt])["supplier"]
    lines = plant.orders[["order_id", "line"]].reindex(line).reset_index(drop=True)
    return given.assign(
        reference=given["reference"].astype("str"),
        supplier=given["supplier"].astype("str").fillna(usual.astype("str")),
        quantity=problem.as_floats(receipts.quantity[receipt]),
        action=pd.Series(np.array(ACTIONS)[action], dtype="str"),
        needed_on=dates(plant, day).where(day != NONE),
        **lines,
    )


def _needed_in_all(problem: Problem, plan: Plan, receipts: Receipts, forecast: Counts) -> Amounts:
    """By item: for the whole order book, forecast and safety stock, whatever the dates."""
    made, drawn = firm_balance(problem)
    supply = problem.item_stock + made - drawn
    np.add.at(supply, receipts.item, receipts.quantity)
    wanted = forecast.sum(axis=1).astype(object) * problem.scale
    if plan.reserve:
        wanted += plan.reserve.safety_stock
    units = np.where(problem.line_margin > 0, problem.line_quantity, 0)
    # Every row of a bill counts, whatever its dates.
    needed = requirements(replace(problem, validity=None), units, supply - wanted).needed
    return np.asarray(needed + wanted + drawn - made, object)


def _for_late_lines(
    translation: Translation, promises: pd.DataFrame, receipts: Receipts, before: Amounts
) -> list[tuple[int, int, int, int]]:
    """Receipt, action, day and line, wherever a late line needs a receipt before it comes."""
    problem, names = translation.problem, translation.catalogue.items["item"].tolist()
    is_late = promises["status"].isin(["late", "unfinished"]) & promises["limited_by"].notna()
    is_late &= problem.line_margin > 0
    if not is_late.any():
        return []
    blamed = (
        promises["limit_name"].where(promises["limited_by"].isin(["material", "part"])).tolist()
    )
    days_late, late = (
        promises["days_late"].fillna(problem.days).tolist(),
        set(np.flatnonzero(is_late)),
    )
    found = []
    for item, needs in _needs_on_time(problem, set(receipts.item.tolist())).items():
        own, so_far = np.flatnonzero(receipts.item == item), 0.0
        first, end = (
            problem.as_floats(x) for x in (before[own], (before + receipts.quantity)[own])
        )
        bought_from = problem.days if problem.item_is_made[item] else problem.item_lead_days[item]
        for day, line, amount in sorted(needs):
            so_far += amount
            if line not in late:
                continue
            for at in own[
                (first < so_far * (1 - 1e-9)) & (end > (so_far - amount) * (1 + 1e-9))
            ].tolist():
                wanted = day
                if blamed[line] == names[item]:  # The machines may need it sooner than the bills.
                    wanted = min(day, receipts.day[at] - days_late[line])
                elif problem.item_is_made[item]:
                    continue
                if (wanted := max(wanted, 0)) < min(receipts.day[at], bought_from):
                    found.append((at, FORWARD, wanted, line))
    return found


def _needs_on_time(problem: Problem, items: set[int]) -> dict[int, list[tuple[int, int, float]]]:
    """For these items: day, line and amount, if each line were built just in time from what stock
    does not cover."""
    each, start = problem.as_floats(problem.bom_quantity).tolist(), problem.bom_start.tolist()
    component, lead_days = problem.bom_component.tolist(), problem.item_lead_days.tolist()
    stock, size = (
        problem.as_floats(problem.item_stock + firm_balance(problem)[0]).tolist(),
        problem.item_lot_size.tolist(),
    )

    @cache
    def rows_to_follow(item: int) -> list[int]:
        rows = range(start[item], start[item + 1])
        return [x for x in rows if component[x] in items or rows_to_follow(component[x])]

    needs: dict[int, list[tuple[int, int, float]]] = defaultdict(list)
    due = np.where(problem.line_is_due, problem.line_first_day, problem.days - 1).tolist()
    for line in np.flatnonzero(problem.line_margin > 0).tolist():
        needs[int(problem.line_item[line])].append(
            (due[line], line, float(problem.line_quantity[line]))
        )
    for item in range(problem.item_count):  # Parents come first.
        merged: dict[tuple[int, int], float] = defaultdict(float)
        first_day: dict[int, int] = {}
        for day, line, amount in sorted(needs.pop(item, ())):
            merged[first_day.setdefault(line, day), line] += amount
        left = stock[item]
        for (day, line), amount in merged.items() if rows_to_follow(item) else ():
            pieces = max(0, -((left - amount) // size[item])) * size[item]
            left += pieces - amount
            for row in rows_to_follow(item) if pieces else ():
                needs[component[row]].append((day - lead_days[item], line, pieces * each[row]))
        if item in items:
            needs[item] = [(*key, amount) for key, amount in merged.items()]
    return needs
