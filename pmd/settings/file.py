"""The whole of pmd.toml, and how it is read."""

import codecs
import tomllib
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from pmd.domain.errors import InputError, Issue
from pmd.settings.horizon import HorizonSettings
from pmd.settings.input import InputSettings
from pmd.settings.paper import PaperSettings
from pmd.settings.release import ReleaseSettings
from pmd.settings.risk import RiskSettings
from pmd.settings.satisfaction import SatisfactionSettings
from pmd.settings.section import Section
from pmd.settings.service import AlertSettings, ReplanSettings, ScheduleSettings
from pmd.settings.solver import SolverSettings

SETTINGS_FILE = "pmd.toml"
MAX_BYTES = 1_000_000
SOLVER_LIMITS = {"time_limit", "iterations"}


class Settings(Section):
    input: InputSettings = InputSettings()
    horizon: HorizonSettings = HorizonSettings()
    risk: RiskSettings = RiskSettings()
    release: ReleaseSettings = ReleaseSettings()
    solver: SolverSettings = SolverSettings()
    paper: PaperSettings = PaperSettings()
    satisfaction: SatisfactionSettings = SatisfactionSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    replan: ReplanSettings = ReplanSettings()
    alerts: AlertSettings = AlertSettings()


def load_settings(
    folder: Path, overrides: Mapping[str, Mapping[str, object]] | None = None
) -> Settings:
    """The folder's pmd.toml, or the defaults, with `overrides` laid over it section by section."""
    sections = read_toml(folder / SETTINGS_FILE)
    settings = _checked(sections, source=SETTINGS_FILE)
    if not overrides:
        return settings
    for name, changes in overrides.items():
        section = sections.get(name, {})
        if name == "solver" and SOLVER_LIMITS & changes.keys():
            section = {key: value for key, value in section.items() if key not in SOLVER_LIMITS}
        sections[name] = {**section, **changes}
    return _checked(sections, source="")


def read_toml(path: Path) -> dict[str, Any]:
    """Empty if there is no such file."""
    try:
        if path.stat().st_size > MAX_BYTES:
            raise _refusal(path, f"the file is larger than the limit of {MAX_BYTES:,} bytes")
        data = path.read_bytes()
        is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomllib.loads(data.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        raise _refusal(path, f"cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        raise _refusal(path, "the text is not UTF-8; save the file as UTF-8") from None
    except (ValueError, RecursionError) as error:
        raise _refusal(path, f"not valid TOML: {error}") from None


def _refusal(path: Path, message: str) -> InputError:
    return InputError([Issue("error", path.name, message, kind="bad setting")])


def _checked(sections: dict[str, Any], source: str) -> Settings:
    try:
        return Settings.model_validate(sections)
    except ValidationError as error:
        raise InputError(
            Issue("error", source, _explain(fault), kind="bad setting") for fault in error.errors()
        ) from None


def _explain(fault: ErrorDetails) -> str:
    path = [str(name) for name in fault["loc"] if name != "[key]"]
    key, value = ".".join(path), fault["input"]
    if fault["type"] == "extra_forbidden":
        return f"unknown key {key}; {_advice(path)}"
    if fault["type"] == "model_type":
        return f"{key} must be a section, written [{key}]"
    reason = fault["msg"].removeprefix("Value error, ").replace("Input should", "should")
    # The webhook's address is a secret.
    is_shown = path[:1] != ["alerts"] and not isinstance(value, dict)
    return f"{key} = {value!r}: {reason}" if is_shown else f"{key}: {reason}"


def _advice(path: list[str]) -> str:
    """Where an unknown key belongs, or the key that was probably meant."""
    *parents, key = path
    section: Any = Settings()
    homes = [name for name, other in section if key in type(other).model_fields]
    for name in parents:
        section = getattr(section, name)
    known = list(type(section).model_fields)
    if homes:
        return "it belongs under " + " or ".join(f"[{name}]" for name in homes)
    if near := get_close_matches(key.lower(), known, n=1):
        return f"did you mean {near[0]}?"
    return "the keys here are " + ", ".join(known)
