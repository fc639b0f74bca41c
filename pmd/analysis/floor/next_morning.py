"""A plant as its exports would show it after a day's work."""

from dataclasses import replace
from datetime import timedelta
from fractions import Fraction

import numpy as np
import pandas as pd

from pmd.domain.open_time import daily_capacity
from pmd.domain.plant import Plant
from pmd.explain.timetable.schedule import Schedule
from pmd.model import Amounts, Counts
from pmd.model.arrays import totals
from pmd.model.clock import DAY
from pmd.model.timetable import joined
from pmd.model.timetable_stock import arrivals, by_day, departures, draws, stock_and_receipts
from pmd.translate.items import Catalogue


def next_morning(done: Schedule, purchases: pd.DataFrame, shipped: Counts) -> Plant:
    """`done` is the timetable as it was carried out, of which the first day has happened.
    `purchases` are the plan's, and `shipped` is by line."""
    plant, problem, timetable = done.plant, done.problem, done.timetable
    today, tomorrow = pd.Timestamp(plant.day), pd.Timestamp(plant.day + timedelta(1))
    made = arrivals(problem, timetable)
    stock = by_day(problem, joined(stock_and_receipts(problem), made))[:, 0]
    stock -= by_day(problem, joined(draws(problem, timetable), departures(problem, timetable)))[
        :, 0
    ]

    # A work order that has only a wait or lead days left comes in like a receipt.
    has_ended = done.operations.ends[timetable.operation_start[1:] - 1] <= DAY
    coming, names = has_ended & (made.day > 0), done.translation.catalogue.items["item"]
    ordered = purchases[(purchases["order_by"] <= today) & (purchases["needed_on"] > today)]
    days = -(-done.orders.ready[coming].clip(max=done.clock.horizon) // DAY) - 1
    receipts = pd.DataFrame(
        {
            "item": pd.Series([*ordered["item"], *names[made.item[coming]]], dtype="str"),
            "date": [
                *ordered["needed_on"],
                *(
                    today
                    + pd.to_timedelta(np.maximum(days, made.day[coming].clip(max=plant.days)), "D")
                ),
            ],
            "quantity": [
                Fraction(round(x * problem.scale), problem.scale) for x in ordered["quantity"]
            ]
            + [Fraction(x, problem.scale) for x in made.amount[coming]],
        }
    ).astype({"date": "datetime64[s]", "quantity": object})
    if len(plant.receipts):
        receipts = pd.concat([plant.receipts[plant.receipts["date"] > today], receipts])

    orders = plant.orders.assign(
        quantity=plant.orders["quantity"] - shipped,
        min_quantity=plant.orders["min_quantity"] * (shipped == 0),
    )
    shifts = plant.shifts[plant.shifts["ends_at"] > tomorrow].reset_index(drop=True)
    work_orders, progress, finished = _work_under_way(done, has_ended)
    stock += totals(done.orders.item, finished, problem.item_count).astype(object) * problem.scale
    later = replace(
        _with_stock(plant, done.translation.catalogue, np.maximum(stock, 0), problem.scale),
        day=tomorrow.date(),
        days=plant.days - 1,
        now=None,
        issues=(),
        orders=orders[orders["quantity"] > 0].reset_index(drop=True),
        receipts=receipts.reset_index(drop=True),
        shifts=shifts.assign(
            starts_at=shifts["starts_at"].mask(shifts["starts_at"] < tomorrow, tomorrow)
        ),
        released=plant.released[:0],
        machines=_set_up(done),
        work_orders=work_orders,
        progress=progress,
    )
    return daily_capacity(later)


def _with_stock(plant: Plant, catalogue: Catalogue, stock: Amounts, scale: int) -> Plant:
    items = catalogue.items.assign(
        stock=np.array([Fraction(x, scale) for x in stock], object)
    ).sort_values("position")
    if plant.has_item_layout:
        return replace(plant, items=plant.items.assign(on_hand=items["stock"].to_numpy()))
    of_kind = {
        x: items["stock"][items["kind"] == x].to_numpy() for x in ("product", "part", "material")
    }
    return replace(
        plant,
        products=plant.products.assign(on_hand=of_kind["product"].astype(np.int64)),
        parts=plant.parts.assign(on_hand=of_kind["part"]),
        materials=plant.materials.assign(available=of_kind["material"]),
    )


def _set_up(done: Schedule) -> pd.DataFrame:
    """Each machine stays set up for the last item that it ran."""
    begun = np.flatnonzero((done.operations.starts < DAY) & (done.machine >= 0))
    last = done.translation.steps.iloc[
        done.operations.option[begun[np.argsort(done.operations.starts[begun])]]
    ]
    items = last.drop_duplicates("machine", keep="last").set_index("machine")["item"]
    machines = done.plant.machines
    unlisted = pd.DataFrame({"machine": items.index.difference(machines["machine"].tolist())})
    machines = pd.concat([machines, unlisted], ignore_index=True)
    known = machines["machine"].map(items).astype("str")
    return machines.assign(
        set_up_for=known.fillna(machines["set_up_for"]) if "set_up_for" in machines else known
    )


def _work_under_way(
    done: Schedule, has_ended: np.ndarray
) -> tuple[pd.DataFrame, pd.DataFrame, Counts]:
    """Each is restated for the pieces that it has left, with one report for each step begun.
    The third is by work order: pieces reported at its last step, which go into stock."""
    plant, orders, own, steps = done.plant, done.orders, done.operations, done.translation.steps
    pieces, drawing = done.timetable.pieces(done.clock, done.problem.item_lot_size)
    kept = ~has_ended & ((orders.starts < DAY) | (done.status != "proposed"))
    given = plant.work_orders.set_index("work_order").reindex(orders.name[kept])
    work_orders = (
        given.rename_axis("work_order")
        .reset_index()
        .assign(
            item=done.translation.catalogue.items["item"].to_numpy()[orders.item[kept]],
            quantity=pieces[kept],
            issued=((orders.starts < DAY) | (drawing == 0))[kept],
            file="",
            row=0,
        )
    )
    every, lots = np.arange(len(own.option)), done.timetable.lots(done.clock)
    share = done.worked("run", every, every * 0, every * 0 + DAY) / done.seconds[1].clip(1)
    size = done.problem.item_lot_size[orders.item[done.order]]
    left = np.where(
        own.ends <= DAY,
        0,
        lots - np.floor(lots * share).astype(np.int64) * (own.ends <= done.clock.horizon),
    )
    is_running = (own.starts < DAY) & (own.ends > DAY) & (done.machine >= 0)
    keys = steps.iloc[own.option].reset_index(drop=True)
    progress = pd.DataFrame(
        {
            "work_order": orders.name[done.order],
            "step": keys["step"],
            "quantity": (pieces[done.order] - left * size).clip(0),
            "scrapped": 0,
            "machine": keys["machine"].where(is_running),
            "at": done.times(own.ends.clip(max=DAY)),
            "running": is_running,
            "file": "",
            "row": 0,
        }
    )
    is_reported = (
        kept[done.order] & ((progress["quantity"] > 0) | is_running) & (keys["step"] != "")
    )
    finished = (progress["quantity"] * is_reported).to_numpy()[
        done.timetable.operation_start[1:] - 1
    ]
    # Steps that were passed on earlier days are no longer in the timetable.
    count = totals(done.order, every * 0 + 1, len(kept))
    first = done.clock.step_start[orders.item + 1] - count
    passed = np.flatnonzero(kept & (first > done.clock.step_start[orders.item]))
    earlier = pd.DataFrame(
        {
            "work_order": orders.name[passed],
            "step": steps["step"].to_numpy()[done.clock.option_start[first[passed] - 1]],
            "quantity": pieces[passed],
        }
    ).assign(scrapped=0, running=False, file="", row=0)
    times = plant.progress.groupby(["work_order", "step"])["at"].max()
    earlier["at"] = times.reindex(
        pd.MultiIndex.from_frame(earlier[["work_order", "step"]])
    ).to_numpy()
    progress = pd.concat([earlier, progress[is_reported]], ignore_index=True)
    progress = progress.astype(plant.progress.dtypes.to_dict())[plant.progress.columns]
    return work_orders.astype(plant.work_orders.dtypes.to_dict()), progress, finished
