"""The [schedule], [replan] and [alerts] sections."""

from pydantic import Field, SecretStr

from pmd.settings.section import Section


class ScheduleSettings(Section):
    time_limit: float = Field(default=60.0, gt=0)


class ReplanSettings(Section):
    time_limit: float = Field(default=5.0, gt=0)


class AlertSettings(Section):
    webhook: SecretStr | None = None
