"""What one service serves, and with which settings."""

import os
import re
import socket
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, ValidationError

from pmd.domain.errors import InputError, Issue, PmdError
from pmd.service.index import FolderIndex
from pmd.service.timetable import Timetable, local_zone
from pmd.settings import load_settings
from pmd.settings.service import AlertSettings, ReplanSettings, ScheduleSettings
from pmd.store.engine import is_unicode

_SERVICE_VARIABLE = "PMD_SERVICE"
_WEBHOOK_VARIABLE = "PMD_WEBHOOK"


class Service(BaseModel):
    """Runs get this through the environment, not as parameters and not from pmd.toml.

    So the webhook stays out of Prefect's database, the API cannot point a run at another
    folder, and a run can still raise the alarm when pmd.toml is what is broken.
    """

    model_config = ConfigDict(frozen=True)

    folder: Path
    database: Path
    name: str
    schedule: ScheduleSettings
    replan: ReplanSettings
    alerts: AlertSettings

    @classmethod
    def load(cls, folder: Path, database: Path, name: str | None = None) -> Self:
        if not folder.is_dir():
            raise InputError([Issue("error", str(folder), "there is no such plant folder")])
        folder, database = folder.resolve(), database.resolve()
        if not is_unicode(f"{folder}{database}"):
            raise PmdError("The paths of the folder and the database must be valid UTF-8.")
        settings = load_settings(folder)
        zone = settings.schedule.timezone or local_zone()
        return cls(
            folder=folder,
            database=database,
            name=name or _default_name(folder),
            schedule=settings.schedule.model_copy(update={"timezone": zone}),
            replan=settings.replan,
            alerts=_alerts_of_environment() or settings.alerts,
        )

    @classmethod
    def from_environment(cls) -> Self:
        if _SERVICE_VARIABLE not in os.environ:
            raise PmdError("This flow runs only under `pmd serve`.")
        service = cls.model_validate_json(os.environ[_SERVICE_VARIABLE])
        return service.model_copy(update={"alerts": _alerts_of_environment() or AlertSettings()})

    def to_environment(self) -> dict[str, str]:
        webhook = self.alerts.webhook
        return {
            _SERVICE_VARIABLE: self.model_dump_json(),
            _WEBHOOK_VARIABLE: webhook.get_secret_value() if webhook else "",
        }

    @property
    def timetable(self) -> Timetable:
        return Timetable(self.schedule)

    def days_ahead(self) -> list[date]:
        """Today and the later days, as far as they have orders."""
        return FolderIndex(self.folder).days_from(self.timetable.today())


def _default_name(folder: Path) -> str:
    """Differs for any two plants that share a Prefect server, even in folders of one name."""
    words = re.findall("[a-z0-9]+", folder.name.lower()[:40]) or ["plant"]
    place = sha256(socket.gethostname().encode() + bytes(folder)).hexdigest()[:6]
    return "-".join([*words, place])


def _alerts_of_environment() -> AlertSettings | None:
    if not (webhook := os.environ.get(_WEBHOOK_VARIABLE)):
        return None
    try:
        return AlertSettings.model_validate({"webhook": webhook})
    except ValidationError:
        raise PmdError(f"{_WEBHOOK_VARIABLE} should start with https:// or http://.") from None
