"""When the first nightly run that has not ended was, or is, to start. It outlasts the service."""

from datetime import datetime
from pathlib import Path

from pmd.service.state import state_folder, write_whole

_FILE = "nightly-due"


def nightly_due(folder: Path) -> datetime | None:
    try:
        return datetime.fromisoformat((state_folder(folder) / _FILE).read_text("utf-8"))
    except (FileNotFoundError, ValueError):
        return None


def set_nightly_due(folder: Path, moment: datetime) -> None:
    write_whole(state_folder(folder) / _FILE, moment.isoformat())
