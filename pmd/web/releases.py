"""Releasing work from the page, and the outbox's files for download."""

from pathlib import Path
from typing import Any

from pmd.domain.outbox import OUTBOX, releases_in
from pmd.release import FORMATS, release_plan, undo_release
from pmd.web.desk import Desk
from pmd.web.edits import Form, Name

_MOST_LISTED = 20


class ReleaseForm(Form):
    hours: float = 24
    format: Name = "csv"
    dry_run: bool = False
    run_id: Name
    """Of the plan that the planner is looking at."""


class UndoForm(Form):
    name: Name


def release(desk: Desk, form: ReleaseForm) -> dict[str, Any]:
    desk.require_latest(form.run_id)
    options = form.model_dump(exclude={"run_id"})
    done = release_plan(desk.request.folder, database=desk.request.database, **options)
    return done.release.model_dump(mode="json") | {"warnings": done.warnings}


def undo(desk: Desk, form: UndoForm) -> None:
    undo_release(desk.request.folder, form.name, desk.request.database)


def outbox(desk: Desk) -> dict[str, Any]:
    folder = desk.request.folder
    listed = [
        each.model_dump(mode="json") | {"files": list(files_of(folder, each.name))}
        for each, _ in reversed(releases_in(folder)[-_MOST_LISTED:])
    ]
    return {"formats": list(FORMATS), "releases": listed}


def files_of(folder: Path, release: str) -> dict[str, Path]:
    """A name that is asked for is only ever compared, so it cannot lead anywhere else."""
    paths = sorted((folder / OUTBOX).glob("PMD-*/*.csv"))
    return {path.name: path for path in paths if path.parent.name == release}
