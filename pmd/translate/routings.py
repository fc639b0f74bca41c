"""A horizon's routing rows as options, and the released lots on them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pmd.domain.plant import Plant
from pmd.model import Counts
from pmd.translate.arrays import numbers, optional
from pmd.translate.days import valid_spans
from pmd.translate.items import Catalogue

OPTION_KEY = ["item", "step", "machine"]
SPAN = ["first_day", "end_day"]


class ReleasedWork(NamedTuple):
    by_item: Counts
    under_way: Counts  # by item
    done: Counts  # by step
    by_option: Counts  # still to run


def options_of(plant: Plant, catalogue: Catalogue) -> pd.DataFrame:
    """Grouped by item and then by step, in routing order, with the number of each."""
    routings = plant.routings.rename(columns={"part": "item"})
    first_day, end_day = valid_spans(plant, routings).T
    options = routings.assign(
        first_day=first_day,
        end_day=end_day,
        item_number=catalogue.numbers(routings["item"], "part"),
        step_number=routings.groupby(["item", "step"], sort=False).ngroup(),
        machine_number=numbers(plant.capacity["machine"], routings["machine"]),
    ).sort_values(["item_number", "step_number", "machine_number", "first_day"], ignore_index=True)
    return options.assign(step_number=pd.factorize(options["step_number"])[0])


def option_numbers(options: pd.DataFrame, rows: pd.DataFrame) -> Counts:
    """-1 for a row that the routings do not have. Of one machine's options, it is the earliest."""
    if rows.empty:
        return np.zeros(0, np.int64)
    known, asked = (pd.MultiIndex.from_frame(x[OPTION_KEY].astype("str")) for x in (options, rows))
    first = np.flatnonzero(~known.duplicated())
    return np.append(first, -1)[known[first].get_indexer(asked)].astype(np.int64)


def released_work(plant: Plant, options: pd.DataFrame, item_count: int) -> ReleasedWork:
    """The rows of an item's different steps are the same lots on their way."""
    rows = plant.released.rename(columns={"part": "item"})
    step = options["step_number"].to_numpy(np.int64)
    step_item = options.drop_duplicates("step_number")["item_number"].to_numpy(np.int64)
    option, row_done = option_numbers(options, rows), optional(rows, "done").to_numpy(np.int64)

    waiting, marked = np.zeros(len(options), np.int64), np.zeros(len(step_item), np.int64)
    np.add.at(waiting, option, rows["lots"].to_numpy(np.int64) - row_done)
    np.add.at(marked, step[option], row_done)
    # A lot that has passed a step has passed the earlier ones, whatever their own rows say.
    done = pd.Series(marked[::-1]).groupby(step_item[::-1]).cummax().to_numpy(np.int64)[::-1].copy()
    so_far = pd.Series(waiting).groupby(step).cumsum().to_numpy(np.int64)
    waiting = np.clip(so_far - (done - marked)[step], 0, waiting)

    passing = done.copy()
    np.add.at(passing, step, waiting)
    by_item, under_way = np.zeros(item_count, np.int64), np.zeros(item_count, np.int64)
    np.maximum.at(by_item, step_item, passing)
    np.maximum.at(under_way, step_item, done)
    return ReleasedWork(by_item, under_way, done, waiting)
