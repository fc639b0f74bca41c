"""What changed from one plan to another."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from pmd.domain.errors import PmdError
from pmd.store.engine import Connection, fetch_dicts
from pmd.store.reading.history import resolve_run

# Lines are matched by order and product, because line numbers can shift between exports.
_ORDERS = """
    SELECT *, planned_after - planned_before AS change
    FROM (
        SELECT
            order_id, product, min(customer) AS customer,
            sum(if(run_id = $1, ordered, 0))::BIGINT AS ordered_before,
            sum(if(run_id = $2, ordered, 0))::BIGINT AS ordered_after,
            sum(if(run_id = $1, planned, 0))::BIGINT AS planned_before,
            sum(if(run_id = $2, planned, 0))::BIGINT AS planned_after,
            round(
                sum(if(run_id = $2, planned * margin, 0))
                - sum(if(run_id = $1, planned * margin, 0)),
                6
            ) AS throughput_change
        FROM plan_orders
        WHERE run_id IN ($1, $2)
        GROUP BY order_id, product
    )
    WHERE planned_before <> planned_after OR ordered_before <> ordered_after
        OR throughput_change <> 0
    ORDER BY abs(throughput_change) DESC, order_id, product
"""

_LOTS = """
    SELECT *, lots_after - lots_before AS change
    FROM (
        SELECT
            part, step, machine,
            sum(if(run_id = $1, lots, 0))::BIGINT AS lots_before,
            sum(if(run_id = $2, lots, 0))::BIGINT AS lots_after
        FROM plan_lots
        WHERE run_id IN ($1, $2)
        GROUP BY part, step, machine
    )
    WHERE lots_before <> lots_after
    ORDER BY part, try_cast(step AS DOUBLE), step, change, machine
"""


@dataclass(frozen=True, eq=False)
class Diff:
    before: dict[str, Any]
    """The earlier plan's row of `runs`."""
    after: dict[str, Any]
    orders: pd.DataFrame
    """Where anything differs, the largest change in throughput first: order_id, product,
    customer, ordered_before, ordered_after, planned_before, planned_after, throughput_change,
    change (in planned units)"""
    lots: pd.DataFrame
    """Where the lots differ: part, step, machine, lots_before, lots_after, change"""

    @property
    def throughput_change(self) -> float:
        return float(round(self.after["throughput"] - self.before["throughput"], 6))

    @property
    def lots_added(self) -> int:
        return int(self._change_by_step.clip(lower=0).sum())

    @property
    def lots_removed(self) -> int:
        return -int(self._change_by_step.clip(upper=0).sum())

    @property
    def lots_moved(self) -> int:
        """Lots that pass the same step on another machine."""
        return int(self.lots["change"].clip(lower=0).sum()) - self.lots_added

    @property
    def _change_by_step(self) -> pd.Series:
        return self.lots.groupby(["part", "step"])["change"].sum()


def diff_runs(connection: Connection, before: str, after: str) -> Diff:
    pair = [resolve_run(connection, before), resolve_run(connection, after)]
    runs = [fetch_dicts(connection, "FROM runs WHERE run_id = ?", run_id)[0] for run_id in pair]
    return Diff(
        before=runs[0],
        after=runs[1],
        orders=connection.execute(_ORDERS, pair).df(),
        lots=connection.execute(_LOTS, pair).df(),
    )


def last_two_plans(connection: Connection) -> tuple[str, str]:
    """Of the newest day, the earlier first."""
    latest = resolve_run(connection, None)
    earlier = connection.execute(
        """
        SELECT run_id FROM runs
        WHERE plan_date = (SELECT plan_date FROM latest_runs)
            AND "trigger" NOT IN ('whatif', 'frontier') AND run_id <> ?
        ORDER BY created_at DESC, run_id DESC
        """,
        [latest],
    ).fetchone()
    if earlier is None:
        raise PmdError(f"The newest day has only one plan, {latest}; name two runs to compare.")
    return earlier[0], latest
