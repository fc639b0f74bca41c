"""What one service serves, and with which settings."""

import os
import re
import socket
from hashlib import sha256
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, ValidationError

from pmd.domain.errors import InputError, Issue, PmdError
from pmd.service.schedule.planning_clock import PlanningClock, local_zone
from pmd.settings import Settings, load_settings
from pmd.settings.service import AlertSettings, ReplanSettings, ScheduleSettings
from pmd.store.engine import is_unicode

_SERVICE_VARIABLE = "PMD_SERVICE"
_WEBHOOK_VARIABLE = "PMD_WEBHOOK"
_CHANNELS_VARIABLE = "PMD_CHANNELS"
_SECONDS_AROUND_A_SOLVE = 20
_SECONDS_TO_RESTART = 90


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
    days: int

    @classmethod
    def load(
        cls, folder: Path, database: Path, name: str | None = None, settings: Settings | None = None
    ) -> Self:
        if not folder.is_dir():
            raise InputError([Issue("error", str(folder), "there is no such plant folder")])
        folder, database = folder.resolve(), database.resolve()
        if not is_unicode(f"{folder}{database}"):
            raise PmdError("The paths of the folder and the database must be valid UTF-8.")
        settings = settings or load_settings(folder)
        zone = settings.schedule.timezone or local_zone()
        return cls(
            folder=folder,
            database=database,
            name=name or _default_name(folder),
            schedule=settings.schedule.model_copy(update={"timezone": zone}),
            replan=settings.replan,
            alerts=_with_environment(settings.alerts),
            days=settings.horizon.days,
        )

    @classmethod
    def from_environment(cls) -> Self:
        if _SERVICE_VARIABLE not in os.environ:
            raise PmdError("This flow runs only under `pmd serve`.")
        service = cls.model_validate_json(os.environ[_SERVICE_VARIABLE])
        return service.model_copy(update={"alerts": _with_environment(AlertSettings())})

    def to_environment(self) -> dict[str, str]:
        webhook = self.alerts.webhook
        return {
            _SERVICE_VARIABLE: self.model_dump_json(),
            _WEBHOOK_VARIABLE: webhook.get_secret_value() if webhook else "",
            _CHANNELS_VARIABLE: " ".join(each.get_secret_value() for each in self.alerts.channels),
        }

    @property
    def clock(self) -> PlanningClock:
        return PlanningClock(self.schedule)

    def longest_wait(self, changed_days: int, *, is_served: bool) -> float:
        """The seconds from a changed file to its plan, beyond which something is wrong."""
        replans = changed_days * (self.replan.time_limit + _SECONDS_AROUND_A_SOLVE)
        # A running service may first have to end its nightly run, or start again.
        delay = self.schedule.time_limit + _SECONDS_TO_RESTART if is_served else 0
        return self.replan.settle_seconds + replans + delay


def _default_name(folder: Path) -> str:
    """Differs for any two plants that share a Prefect server, even in folders of one name."""
    words = re.findall("[a-z0-9]+", folder.name.lower()[:40]) or ["plant"]
    place = sha256(socket.gethostname().encode() + bytes(folder)).hexdigest()[:6]
    return "-".join([*words, place])


def _with_environment(alerts: AlertSettings) -> AlertSettings:
    given = {
        "webhook": (_WEBHOOK_VARIABLE, os.environ.get(_WEBHOOK_VARIABLE)),
        "channels": (_CHANNELS_VARIABLE, os.environ.get(_CHANNELS_VARIABLE, "").split()),
    }
    try:
        return AlertSettings.model_validate(
            {key: value or getattr(alerts, key) for key, (_, value) in given.items()}
        )
    except ValidationError as error:
        fault = error.errors()[0]
        variable, _ = given[str(fault["loc"][0])]
        raise PmdError(f"{variable} {fault['msg'].removeprefix('Value error, ')}.") from None
