"""Whether planning is keeping up."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from pmd.store.engine import fetch_dicts
from pmd.store.layout import Store
from pmd.store.publish import publish_when_free
from pmd.store.reader import open_reader
from pmd.store.spool import time_waited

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
    WHERE created_at > ? AND "trigger" IN ('manual', 'schedule', 'replan')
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

    def problems(self, max_age: timedelta) -> list[str]:
        """Codes for monitoring. There is none when all is well."""
        checks = {
            "no_plan": self.age is None,
            "too_old": self.age is not None and self.age > max_age,
            "failed": bool(self.failures),
            "unpublished": any(wait > max_age for wait in self.waits),
        }
        return [code for code, is_found in checks.items() if is_found]


def health_of(database: Path) -> Health:
    with open_reader(database) as connection:
        plan = next(iter(fetch_dicts(connection, _LAST_GOOD_PLAN)), None)
        made_at = plan["created_at"] if plan else datetime.min
        failures = fetch_dicts(connection, _FAILURES_SINCE, made_at)
    age = max(datetime.now(UTC) - made_at.replace(tzinfo=UTC), timedelta()) if plan else None
    store = Store.at(database)
    obstacle = publish_when_free(store)
    return Health(plan, age, failures, [time_waited(entry) for entry in store.waiting()], obstacle)
