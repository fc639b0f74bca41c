"""An earlier plan's tables as a plan in today's numbering, matched by calendar date."""

from dataclasses import replace
from datetime import date
from typing import Protocol

import numpy as np
import pandas as pd

from pmd.domain.part_units import tables_in_whole_units
from pmd.model import Counts, Plan
from pmd.model.by_days import plan_of
from pmd.model.netting import without_spare_lots
from pmd.model.shipments import on_ship_days
from pmd.model.validity import by_day, option_spans
from pmd.translate.arrays import day_numbers
from pmd.translate.earlier_timetable import promised_shipments, timetable_from
from pmd.translate.routings import option_numbers
from pmd.translate.translation import Translation

LINE_KEY = ["order_id", "line", "product"]


class EarlierPlan(Protocol):
    """A stored plan, or a result."""

    @property
    def plan_date(self) -> date: ...

    @property
    def days(self) -> int: ...

    @property
    def promises(self) -> pd.DataFrame: ...

    @property
    def schedule_builds(self) -> pd.DataFrame: ...

    @property
    def schedule_lots(self) -> pd.DataFrame: ...

    @property
    def schedule_shipments(self) -> pd.DataFrame: ...

    @property
    def work_orders(self) -> pd.DataFrame: ...

    @property
    def operations(self) -> pd.DataFrame: ...


def plan_from(translation: Translation, earlier: EarlierPlan) -> Plan:
    """It may no longer be feasible. Work of past days is taken as done."""
    if whole := tables_in_whole_units(translation.plant, earlier):
        earlier = replace(earlier, **whole)  # type: ignore[type-var]
    if translation.plant.timetable:
        shipped = promised_shipments(translation, *_matched(translation, earlier))
        timetable = timetable_from(translation, earlier.work_orders, earlier.operations, shipped)
        return plan_of(translation.problem, timetable)
    if translation.plant.days == earlier.days == 1:  # One day's plan stands for any other day's.
        translation = replace(translation, plant=replace(translation.plant, day=earlier.plan_date))
    catalogue, rows = translation.catalogue, earlier.schedule_builds
    item = np.where(
        rows["kind"] == "product",
        catalogue.numbers(rows["item"], "product"),
        catalogue.numbers(rows["item"], "part"),
    )
    builds = _by_day(translation, rows, item, translation.problem.item_count)
    builds[~translation.problem.item_is_made] = 0
    plan = Plan(
        builds,
        _lots(translation, earlier.schedule_lots),
        _shipments(translation, *_matched(translation, earlier)),
    )
    # What was built for safety stock or the forecast is free for any order to take.
    has_reserves = "safety_stock" in catalogue.items or len(translation.plant.forecast)
    if has_reserves or translation.problem.substitutes:
        return without_spare_lots(translation.problem, plan)
    return plan


def matching_lines(orders: pd.DataFrame, earlier: pd.DataFrame) -> Counts:
    """For each earlier line, its number among today's orders, or -1.

    Line numbers can shift between exports, so a due date counts for more.
    """
    same = ["order_id", "product"]
    match = np.full(len(earlier), -1, np.int64)
    columns = [*LINE_KEY, "due"]
    types = dict.fromkeys(LINE_KEY, "str") | {"due": "datetime64[s]"}
    new, old = (x[columns].astype(types).assign(number=range(len(x))) for x in (orders, earlier))
    for key in [*same, "line", "due"], [*same, "due"], [*same, "line"], same:
        left, right = (
            x.assign(rank=x.groupby(key, dropna=False, sort=False).cumcount()) for x in (old, new)
        )
        pairs = left.merge(right, on=[*key, "rank"], suffixes=("_old", "_new"))
        match[pairs["number_old"]] = pairs["number_new"]
        old, new = old[match[old["number"]] < 0], new[~new["number"].isin(pairs["number_new"])]
        if old.empty or new.empty:
            break
    return match


def _lots(translation: Translation, rows: pd.DataFrame) -> Counts:
    options = translation.options
    lots = _by_day(translation, rows, option_numbers(options, rows), len(options))
    if translation.problem.validity:  # Each day's lots go to their machine's option of that day.
        is_valid = by_day(translation.problem, option_spans(translation.problem))
        lots = lots[option_numbers(options, options)] * is_valid
    return lots


def _by_day(translation: Translation, rows: pd.DataFrame, number: Counts, count: int) -> Counts:
    plant = translation.plant
    lots, day = np.zeros((count, plant.days), np.int64), day_numbers(rows["day"], plant.day)
    kept = (number >= 0) & (day >= 0) & (day < plant.days)
    np.add.at(lots, (number[kept], day[kept]), rows["lots"].to_numpy(np.int64)[kept])
    return lots


def _matched(translation: Translation, earlier: EarlierPlan) -> tuple[Counts, pd.DataFrame, Counts]:
    """The earlier shipments, with each one's line today; and what was open of each line then."""
    lines, match = earlier.promises, matching_lines(translation.plant.orders, earlier.promises)
    keys = lines[LINE_KEY].assign(number=match).drop_duplicates(LINE_KEY)
    rows = earlier.schedule_shipments.merge(keys, on=LINE_KEY)
    was_open = translation.problem.line_quantity.copy()
    was_open[match[match >= 0]] = lines["ordered"].to_numpy(np.int64)[match >= 0]
    return rows["number"].to_numpy(np.int64), rows, was_open


def _shipments(
    translation: Translation, line: Counts, rows: pd.DataFrame, was_open: Counts
) -> Counts:
    """What a past day promised and has not been delivered is promised for the first day."""
    plant, problem = translation.plant, translation.problem
    day = day_numbers(rows["day"], plant.day)
    kept = (line >= 0) & (day < plant.days)
    promised = np.zeros((len(plant.orders), 1 + plant.days), np.int64)  # The past comes first.
    units = rows["units"].to_numpy(np.int64)
    np.add.at(promised, (line[kept], np.maximum(day[kept] + 1, 0)), units[kept])

    delivered = np.clip(was_open - problem.line_quantity, 0, promised[:, 0])
    so_far = promised.cumsum(axis=1)[:, 1:] - delivered[:, None]
    so_far = np.minimum(so_far, problem.line_quantity[:, None])
    so_far[np.arange(plant.days) < problem.line_first_day[:, None]] = 0
    so_far[(so_far < problem.line_minimum[:, None]) | (problem.line_margin <= 0)[:, None]] = 0
    return on_ship_days(problem, np.diff(so_far, axis=1, prepend=0))
