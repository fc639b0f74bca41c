"""Whether planning is keeping up."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

from pmd.store.engine import Connection, fetch_dicts
from pmd.store.layout import Store
from pmd.store.reading.reader import NoPlans, open_reader
from pmd.store.writing.publish import publish_when_free
from pmd.store.writing.spool import time_waited

# Filling in a past day says nothing of whether today is being planned. The day's slack allows
# for time zones.
_LAST_GOOD_PLAN = """
    FROM final_runs
    WHERE plan_date >= created_at::DATE - 1 OR run_id = (SELECT run_id FROM latest_runs)
    ORDER BY created_at DESC
    LIMIT 1
"""

_FAILURES_SINCE = """
    FROM failed_runs
    WHERE created_at > $1 AND "trigger" IN ('manual', 'schedule', 'replan')
        AND coalesce(plan_date = $2, true)
    ORDER BY created_at DESC
"""


@dataclass(frozen=True)
class Health:
    plan: dict[str, Any] | None
    """The last good plan's row of `runs`."""
    age: timedelta | None
    failures: list[dict[str, Any]]
    """The rows of `failed_runs` since that plan, the newest first."""
    waits: list[timedelta]
    """How long each unpublished run has waited."""
    obstacle: str | None
    """Why they wait."""
    plans_by_day: dict[date, dict[str, Any]] = field(default_factory=dict)

    def problems(self, max_age: timedelta) -> list[str]:
        """Codes for monitoring. There is none when all is well."""
        checks = {
            "no_plan": self.age is None,
            "too_old": self.age is not None and self.age > max_age,
            "failed": bool(self.failures),
            "unpublished": any(wait > max_age for wait in self.waits),
        }
        return [code for code, is_found in checks.items() if is_found]


def plans_by_day(database: Path) -> dict[date, dict[str, Any]]:
    """Each day's newest row of `runs`."""
    try:
        with open_reader(database) as connection:
            return _plans_by_day(connection)
    except NoPlans:
        return {}


def _plans_by_day(connection: Connection) -> dict[date, dict[str, Any]]:
    return {plan["plan_date"]: plan for plan in fetch_dicts(connection, "FROM final_runs")}


def health_of(database: Path, day: date | None = None) -> Health:
    """Of the planning of `day`, or by default of all planning."""
    with open_reader(database) as connection:
        plans = _plans_by_day(connection)
        plan = plans.get(day) if day else next(iter(fetch_dicts(connection, _LAST_GOOD_PLAN)), None)
        made_at = plan["created_at"] if plan else datetime.min
        failures = fetch_dicts(connection, _FAILURES_SINCE, made_at, day)
    age = max(datetime.now(UTC) - made_at.replace(tzinfo=UTC), timedelta()) if plan else None
    store = Store.at(database)
    obstacle = publish_when_free(store)
    waits = [time_waited(entry) for entry in store.waiting()]
    return Health(plan, age, failures, waits, obstacle, plans)
