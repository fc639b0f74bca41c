"""The rules for order lines, and what the tables by line say of them."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd

from pmd.domain.result import Result
from pmd.settings.solver import Policy
from pmd.verify.plant_facts import Amount, PlantFacts
from pmd.verify.recount import exact_sum

_DAY = 86_400


def unknown_lines(facts: PlantFacts, result: Result) -> Iterator[str]:
    for name in "plan_orders", "promises":
        stored = getattr(result, name).rename(columns={"ordered": "quantity"})
        for column in "order_id", "line", "product", "quantity":
            if not np.array_equal(stored[column], facts.plant.orders[column]):
                yield f"{name} does not match the order book in its {column}"


def with_order_rows(facts: PlantFacts, table: pd.DataFrame) -> pd.DataFrame:
    """The table with `row`: its line's in the orders, or -1."""
    key = ["order_id", "line", "product"]
    orders = facts.plant.orders[key].assign(row=range(len(facts.plant.orders)))
    table = table.merge(orders, how="left", on=key)
    return table.assign(row=table["row"].fillna(-1).astype("int64"))


class Lines:
    """What the shipments mean for each line. A day that there is not is NaN."""

    def __init__(self, facts: PlantFacts, shipments: pd.DataFrame) -> None:
        self._facts, self._shipments = facts, shipments
        self.orders = orders = facts.plant.orders.reset_index(drop=True)
        self._written_due = facts.day_of(orders["due"])
        self._due = facts.ship_day(self._written_due)
        self._is_due = self._due < facts.days
        days = pd.Series(range(facts.days))
        last = max(days[facts.ship_day(days) == days], default=facts.days - 1)
        self._opens = facts.ship_day(self._due.fillna(0).clip(0)).clip(upper=last).astype("int64")
        by_line = shipments.sort_values(["day", "ships_at"]).groupby("row")
        self._units = by_line["units"].sum().reindex(orders.index, fill_value=0)
        self._first_units = by_line["units"].first().reindex(orders.index, fill_value=0)
        self._first = by_line["day"].min().reindex(orders.index)
        self._complete = by_line["day"].max().reindex(orders.index)
        self._complete = self._complete.where(self._units == orders["quantity"])
        today = shipments[shipments["day"] == 0].groupby("row")["units"].sum()
        self.today = today.reindex(orders.index, fill_value=0)
        self._margin = orders["margin"].astype("float64")
        # In seconds: when each line may ship, and when each shipment leaves.
        time = orders.get("due_time", pd.Series(np.nan, orders.index)).astype("float64")
        exact = (self._due.fillna(0) * _DAY + time).clip(0, facts.days * _DAY)
        if last < facts.days - 1:
            exact = exact.clip(upper=(last + 1) * _DAY - 1)
        self._due_at = exact.fillna((self._opens + 1) * _DAY).astype("int64")
        self._leaves = (shipments["day"] + 1) * _DAY
        self._is_mistimed = pd.Series(False, orders.index)
        if facts.plant.timetable:
            since = shipments["ships_at"] - pd.Timestamp(facts.plant.day)
            at, row = since.dt.total_seconds().astype("int64"), shipments["row"].to_numpy()
            is_on_its_day = (at // _DAY).clip(upper=facts.days - 1) == shipments["day"]
            is_right = is_on_its_day.where(time.notna().to_numpy()[row], at == self._leaves)
            is_right &= at >= self._due_at.to_numpy()[row]
            is_right &= shipments["ships_at"] >= pd.Timestamp(facts.plant.now or facts.plant.day)
            self._is_mistimed[row[~is_right]], self._leaves = True, at
        self._last_leaves = self._leaves.groupby(shipments["row"]).max().reindex(orders.index)

    def margin_shipped(self) -> Amount:
        return exact_sum(self.orders["margin"], self._units)

    def book(self) -> Amount:
        return exact_sum(self.orders["margin"], self.orders["quantity"] * (self._margin > 0))

    def lateness(self) -> Amount:
        row = self._shipments["row"].to_numpy()
        seconds = (self._leaves - self._due_at.to_numpy()[row]) * self._is_due.to_numpy()[row]
        late = self.orders.take(row[seconds > 0])
        share: Amount = Decimal(self._facts.plant.late_percent_per_day) / 100
        costs = late["margin"] * share
        if "late_cost" in late:
            costs = late["late_cost"].where(late["late_cost"].notna(), costs)
        costs = costs * self._shipments["units"][seconds > 0].to_numpy(object)
        return Fraction(exact_sum(costs, seconds[seconds > 0])) / _DAY

    def days_late(self) -> pd.Series:
        """By shipment."""
        days = self._shipments["day"] - self._due.to_numpy()[self._shipments["row"]]
        return days.fillna(0).clip(lower=0)

    def broken_rules(self) -> Iterator[str]:
        ships, days = self._units > 0, self._shipments["day"]
        closed = self._shipments["row"][self._facts.ship_day(days) != days]
        return self._named(
            {
                "gets more than its open quantity": self._units > self.orders["quantity"],
                "gets less than its minimum shipment": ships
                & (self._first_units < self.orders["min_quantity"]),
                "is made though it earns nothing": ships & (self._margin <= 0),
                "ships on a day when orders do not leave": self.orders.index.to_series().isin(
                    closed
                ),
                "ships before it is due": (self._first < self._opens) | self._is_mistimed,
            }
        )

    def passed_over(self, policy: Policy) -> Iterator[str]:
        """Whether one day's tiers got the most that they could is a question of search. A unit
        that could simply change hands is not."""
        planned, minimum, tier = self._units, self.orders["min_quantity"], self._tiers(policy)
        can_take = (
            (planned < self.orders["quantity"]) & (self._margin > 0) & (planned + 1 >= minimum)
        )
        can_give = (planned > 0) & ((planned > minimum) | (minimum == 1))
        last_giving = tier.where(can_give).groupby(self.orders["product"]).transform("max")
        fault = "is short while a later tier gets its product"
        return self._named({fault: can_take & (tier < last_giving)})

    def false_first_day(self, stored: pd.DataFrame, policy: Policy) -> Iterator[str]:
        """Of plan_orders. A line that ships in time on a later day needs no reason."""
        is_short = self.today < self.orders["quantity"]
        faults = {
            "has the wrong tier": stored["tier"] != self._tiers(policy),
            "has the wrong margin": stored["margin"] != self._margin,
            "has the wrong units on the first day": stored["planned"] != self.today,
        }
        return self._named(
            faults | self._false_reasons(stored, may_have_one=is_short | self._is_held_up())
        )

    def false_promises(self, stored: pd.DataFrame) -> Iterator[str]:
        days_late = (self._complete - self._due.fillna(np.inf)).clip(lower=0)
        status = pd.Series("unfinished", stored.index).mask(
            self._due >= self._facts.days, "not due"
        )
        status = status.mask(days_late == 0, "on time")
        status = status.mask(
            (days_late > 0) | (self._complete.notna() & self._is_held_up()), "late"
        )
        stored = self._facts.numbered(stored, "due", "first_shipment", "complete_on")
        truth = {
            "planned": self._units,
            "margin": self._margin,
            "due": self._written_due,
            "first_shipment": self._first,
            "complete_on": self._complete,
            "days_late": days_late,
            "overdue": self._written_due < 0,
        }
        faults = {
            f"is promised with the wrong {column}": _differs(stored[column], values)
            for column, values in truth.items()
        }
        faults["is promised with the wrong status"] = stored["status"] != status
        return self._named(faults | self._false_reasons(stored, self._is_held_up()))

    def _is_held_up(self) -> pd.Series:
        return self._complete.isna() | (self._is_due & (self._last_leaves > self._due_at))

    def _false_reasons(self, stored: pd.DataFrame, may_have_one: pd.Series) -> dict[str, pd.Series]:
        facts, reason, name = self._facts, stored["limited_by"], stored["limit_name"]
        out_of_reach = [
            key for key, item in facts.items.items() if key not in facts.made or item.lead_days
        ]
        names = {
            "machine": facts.plant.capacity["machine"].tolist(),
            "material": [item for item, kind in out_of_reach if kind == "material"],
            "part": [item for item, kind in out_of_reach if kind != "material"],
        }
        names["minimum"] = [each for known in names.values() for each in known]
        names["resource"] = facts.plant.resources["resource"].tolist()
        has_reason = reason.notna()
        return {
            "is late or short without a reason": self._is_held_up() & ~has_reason,
            "is full but has a limit": ~may_have_one & (has_reason | name.notna()),
            "is wrong about being worth making": ((self._margin > 0) == (reason == "margin"))
            & ~((self._margin > 0) & facts.has_costs),
            **{
                f"names no {kind} that could limit it": (reason == kind) & ~name.isin(known)
                for kind, known in names.items()
            },
        }

    def _tiers(self, policy: Policy) -> pd.Series:
        if policy == "throughput":
            return pd.Series(1, self.orders.index)
        return (
            self.orders.groupby([self.orders["priority"], ~self._is_due], dropna=False).ngroup() + 1
        )

    def _named(self, faults: Mapping[str, pd.Series]) -> Iterator[str]:
        order, line = self.orders["order_id"], self.orders["line"]
        for fault, applies in faults.items():
            for row in np.flatnonzero(applies):
                yield f"order {order.iloc[row]} line {line.iloc[row]} {fault}"


def _differs(stated: pd.Series, truth: pd.Series) -> pd.Series:
    stated, truth = stated.astype("float64"), truth.astype("float64")
    return (stated != truth) & (stated.notna() | truth.notna())
