"""What has changed since a day was last planned, and whether that calls for a new plan."""

from pathlib import Path

from pmd.domain.plant import Plant
from pmd.service.watch.day_records import DayRecord
from pmd.service.watch.watcher import Fingerprint
from pmd.settings.file import SETTINGS_FILE
from pmd.store import StoredPlan, input_hash, previous_plan

_FILES_NAMED = 5


def changed_files(before: DayRecord | None, files: Fingerprint) -> list[str]:
    """On a day's first run that is the day's own files, not the master data."""
    if before is None:
        return sorted(name for name in files if "/" in name)
    return sorted({name for name, _ in before.files.items() ^ files.items()})


def as_cause(changed: list[str], files: Fingerprint) -> str:
    named = [name if name in files else f"{name} removed" for name in changed[:_FILES_NAMED]]
    more = len(changed) - len(named)
    return ", ".join(named) + (f" and {more} more" if more else "")


def standing_plan(
    database: Path, plant: Plant, before: DayRecord | None, files: Fingerprint
) -> StoredPlan | None:
    """The day's plan, whoever made it, if the files differ from its input only in form.

    A correction always gets a plan, so that the failure is not the last word; and so does a
    file with a warning, which would otherwise reach nobody.
    """
    changed = changed_files(before, files)
    if SETTINGS_FILE in changed or (before and before.status != "planned"):
        return None
    if before and any(issue.severity != "info" and issue.file in changed for issue in plant.issues):
        return None
    previous = previous_plan(database, plant.day)
    return previous if previous and previous.input_hash == input_hash(plant) else None
