"""What a scenario changes, against the baseline."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pmd.analysis.whatif.scenarios import Scenario
from pmd.domain.result import Result
from pmd.model import Plan, Problem
from pmd.model.value import earned_by_line

_DECIMALS = 6


class Planned(NamedTuple):
    problem: Problem
    plan: Plan
    result: Result


@dataclass(frozen=True, eq=False)
class Effect:
    gain: float
    least_gain: float
    """With `most_gain`, the range that the two bounds leave for perfect plans."""
    most_gain: float
    by_tier: dict[int, float]
    """Of the lines already in the book, by their tier in the baseline; only tiers that change."""
    lines: pd.DataFrame
    """Those of them that change, the largest change in value first: the scenario's rows of
    `promises`, with before (the units), complete_before, gain, and outranks (the new order)"""
    new_lines: pd.DataFrame
    """The scenario's own lines, with the same columns."""
    on_time: tuple[int, int]
    """Of the lines already in the book, before and after."""

    @property
    def is_proven(self) -> bool:
        """Whether it would still be a gain, a loss or neither if both plans were perfect."""
        return self.least_gain > 0 or self.most_gain < 0 or self.least_gain == self.most_gain

    @property
    def costs_saved(self) -> float:
        """In holding and setups: the part of the gain that belongs to no line."""
        return _difference(self.gain, self.lines["gain"].sum() + self.new_lines["gain"].sum())


def effect_of(scenario: Scenario, base: Planned, variant: Planned) -> Effect:
    before, after, shared = base.result, variant.result, len(base.result.promises)
    gain = earned_by_line(variant.problem, variant.plan)
    gain[:shared] -= earned_by_line(base.problem, base.plan)
    earlier = before.promises.reindex(after.promises.index)
    every = after.promises.assign(
        before=earlier["planned"].fillna(0).astype(before.promises["planned"].dtype),
        complete_before=earlier["complete_on"],
        gain=gain.round(_DECIMALS),
        outranks=_outranks(after, scenario),
    )
    lines = every.iloc[:shared]
    is_moved = (lines["complete_on"] - lines["complete_before"]).abs() > pd.Timedelta(0)
    lines = lines[(lines["before"] != lines["planned"]) | (lines["gain"] != 0) | is_moved]
    tiers = np.bincount(base.problem.line_tier, gain[:shared]).round(_DECIMALS)
    return Effect(
        gain=_difference(after.value, before.value),
        least_gain=_difference(after.value, before.bound),
        most_gain=_difference(after.bound, before.value),
        by_tier={tier: float(change) for tier, change in enumerate(tiers, 1) if change},
        lines=lines.sort_values("gain", key=np.abs, ascending=False, kind="stable"),
        new_lines=every.iloc[shared:],
        on_time=(_on_time(before.promises), _on_time(every.iloc[:shared])),
    )


def _on_time(promises: pd.DataFrame) -> int:
    return int((promises["status"] == "on time").sum())


def _outranks(result: Result, scenario: Scenario) -> NDArray[np.bool_]:
    """By line: whether it has a higher priority than the new order. To be served first is none."""
    priority = result.promises["priority"].to_numpy(np.float64, na_value=np.inf)
    own = scenario.priority if isinstance(scenario.priority, int) else np.inf
    return np.less(priority, own)


def _difference(money: float, less: float) -> float:
    return round(money - less, _DECIMALS) + 0.0  # Adding zero turns -0.0 into 0.0.
