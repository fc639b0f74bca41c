"""The whole of pmd.toml, and how it is read."""

import tomllib
from pathlib import Path

from pmd.settings.input import InputSettings
from pmd.settings.paper import PaperSettings
from pmd.settings.satisfaction import SatisfactionSettings
from pmd.settings.section import Section
from pmd.settings.service import AlertSettings, ReplanSettings, ScheduleSettings
from pmd.settings.solver import SolverSettings


class Settings(Section):
    input: InputSettings = InputSettings()
    solver: SolverSettings = SolverSettings()
    paper: PaperSettings = PaperSettings()
    satisfaction: SatisfactionSettings = SatisfactionSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    replan: ReplanSettings = ReplanSettings()
    alerts: AlertSettings = AlertSettings()


def load_settings(folder: Path) -> Settings:
    path = folder / "pmd.toml"
    return Settings.model_validate(tomllib.loads(path.read_text("utf-8")) if path.exists() else {})
