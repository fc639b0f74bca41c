"""What a scenario changes, against the baseline."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pmd.domain.result import Result

_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class Effect:
    gain: float
    least_gain: float
    """With `most_gain`, the range that the two bounds leave for perfect plans."""
    most_gain: float
    by_tier: dict[int, float]
    """Of the lines already in the book, by their tier in the baseline; only tiers that change."""
    lines: pd.DataFrame
    """The lines whose units change, the largest change in throughput first: order_id, product,
    customer, ordered, before, after, gain"""
    new_lines: pd.DataFrame
    """The scenario's own rows of `plan_orders`."""

    @property
    def is_proven(self) -> bool:
        """Whether it would still be a gain, a loss or neither if both plans were perfect."""
        return self.least_gain > 0 or self.most_gain < 0 or self.least_gain == self.most_gain


def effect_of(baseline: Result, scenario: Result) -> Effect:
    before = baseline.plan_orders
    after = scenario.plan_orders["planned"].to_numpy()[: len(before)]
    lines = before.assign(before=before["planned"], after=after)
    lines = lines[lines["before"] != lines["after"]]
    lines = lines.assign(gain=(lines["after"] - lines["before"]) * lines["margin"])
    tiers = lines.groupby("tier")["gain"].sum().round(_DECIMALS)
    lines = lines.sort_values("gain", key=np.abs, ascending=False, kind="stable")
    return Effect(
        gain=_difference(scenario.throughput, baseline.throughput),
        least_gain=_difference(scenario.throughput, baseline.bound),
        most_gain=_difference(scenario.bound, baseline.throughput),
        by_tier=dict(zip(tiers.index[tiers != 0], tiers[tiers != 0], strict=True)),
        lines=lines[["order_id", "product", "customer", "ordered", "before", "after", "gain"]],
        new_lines=scenario.plan_orders.iloc[len(before) :],
    )


def _difference(money: float, less: float) -> float:
    return round(money - less, _DECIMALS) + 0.0  # Adding zero turns -0.0 into 0.0.
