"""The [schedule], [replan] and [alerts] sections."""

import datetime as dt
import re
from difflib import get_close_matches
from typing import Literal, TypeAlias, get_args
from zoneinfo import available_timezones

from pydantic import Field, SecretStr, field_validator

from pmd.settings.section import Section

Weekday: TypeAlias = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)


class ScheduleSettings(Section):
    time: dt.time = dt.time(2)
    timezone: str | None = None
    """Default: this machine's."""
    weekdays: tuple[Weekday, ...] = Field(default=WEEKDAYS, min_length=1)
    day: Literal["today", "tomorrow"] = "today"
    time_limit: float = Field(default=60.0, gt=0)
    wait_minutes: float = Field(default=120.0, ge=0, le=24 * 60)
    """How long a late orders or capacity file is waited for."""

    @field_validator("time", mode="before")
    @classmethod
    def _time_of_day(cls, value: object) -> str:
        if not re.fullmatch(r"([01]?\d|2[0-3])(:[0-5]\d){1,2}", text := str(value)):
            raise ValueError('should be a time of day, such as "02:00"')
        return f"0{text}" if text[1] == ":" else text

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        if name is None or name in (zones := available_timezones()):
            return name
        example = next(iter(get_close_matches(name, zones, n=1)), "Europe/Berlin")
        raise ValueError(f'should be the name of a time zone, such as "{example}"')


class ReplanSettings(Section):
    time_limit: float = Field(default=5.0, gt=0)
    settle_seconds: float = Field(default=3.0, gt=0, le=600)
    """How long a day's files must stay as they are before they are read."""


class AlertSettings(Section):
    webhook: SecretStr | None = Field(default=None, exclude=True)
    """Excluded from every dump, so that it never reaches the database with a run's settings."""
    channels: tuple[SecretStr, ...] = Field(default=(), exclude=True)
    """More webhooks, or addresses in Apprise's form. They get the alerts, but not each plan."""

    @field_validator("webhook")
    @classmethod
    def _web_address(cls, url: SecretStr | None) -> SecretStr | None:
        if url is not None and not re.fullmatch(r"https?://\S+", url.get_secret_value()):
            raise ValueError("should start with https:// or http://")
        return url

    @field_validator("channels")
    @classmethod
    def _addresses(cls, urls: tuple[SecretStr, ...]) -> tuple[SecretStr, ...]:
        for url in urls:
            if not (found := re.fullmatch(r"([a-z0-9]+)://\S+", url.get_secret_value())):
                raise ValueError("should list addresses such as https://... or mailtos://...")
            if found[1] in ("dingtalk", "wecombot"):  # Apprise would not notice their refusals.
                raise ValueError("should give a DingTalk or WeCom robot by its https:// address")
        return urls
