"""pmd from Python. Nothing here writes a file or starts Prefect."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime
from os import PathLike
from pathlib import Path

import pandas as pd

from pmd.domain.plant import Plant
from pmd.domain.quote import Quote
from pmd.domain.result import Result
from pmd.ingest import load_plant, plant_from_frames, revalidated
from pmd.ingest.tables.makeable import cautions
from pmd.planning.solving import plan_plant
from pmd.settings import Settings, load_settings
from pmd.settings.satisfaction import SatisfactionSettings
from pmd.settings.solver import Policy, SolverName, SolverSettings
from pmd.store import load_inputs


@dataclass(frozen=True, eq=False, repr=False)
class _ConfiguredPlant(Plant):
    """Keeps the settings of its folder or run, so that `solve` plans as `pmd plan` would."""

    settings: Settings = field(default_factory=Settings)


def load(
    source: str | PathLike[str] | Mapping[str, pd.DataFrame],
    day: date | str | None = None,
    *,
    days: int | None = None,
    timetable: bool | None = None,
    now: datetime | str | None = None,
    skip_bad_orders: bool = False,
    run: str | None = None,
) -> Plant:
    """Read and validate a plant folder, or DataFrames named as its files are.

    `day` defaults to a folder's newest day with orders, and for DataFrames to today.
    `days` is the length of the horizon, and defaults to that of pmd.toml, or 1.
    `timetable` and `now` are the options `--timetable` and `--now`.
    Raises `InputError`, with every fault in its `issues`.

    With `run`, the source is a database, and the plant is what that run planned.
    """
    chosen = {"days": days, "timetable": timetable, "now": now}
    horizon: dict[str, object] = {key: value for key, value in chosen.items() if value is not None}
    if run is not None:
        if day or horizon or skip_bad_orders or isinstance(source, Mapping):
            raise TypeError("a stored run takes a database, and no day, days or other option")
        return _with_settings(*load_inputs(Path(source).expanduser(), run))
    day = _as_day(day)
    overrides = {"horizon": horizon} if horizon else {}
    if skip_bad_orders:
        overrides["input"] = {"skip_bad_orders": True}
    if isinstance(source, Mapping):
        return plant_from_frames(source, day or date.today(), Settings.model_validate(overrides))
    if not isinstance(source, str | PathLike):
        raise TypeError(f"expected a folder or a dict of DataFrames, not {type(source).__name__}")
    folder = Path(source).expanduser()
    settings = load_settings(folder, overrides)
    return _with_settings(load_plant(folder, day, settings), settings)


def solve(
    plant: Plant,
    *,
    solver: SolverName | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    policy: Policy | None = None,
    give_up: float | None = None,
    previous: Result | None = None,
) -> Result:
    """Plan the plant's days, and return the verified plan.

    The keywords are the options of `pmd plan`, and default to the folder's pmd.toml. With
    `previous`, the plan stays close to that one. The plant's tables may have been edited, so they
    are validated again.
    """
    limits = {"time_limit": time_limit, "iterations": iterations}
    has_limit = time_limit is not None or iterations is not None
    settings = _settings_of(
        plant, limits if has_limit else {}, name=solver, seed=seed, threads=threads, policy=policy
    )
    if give_up is not None:
        satisfaction = SatisfactionSettings(give_up_percent=give_up)
        settings = settings.model_copy(update={"satisfaction": satisfaction})
    checked = revalidated(plant)
    checked = replace(checked, issues=(*checked.issues, *cautions(checked)))
    return plan_plant(checked, settings, previous=previous)


def quote(
    plant: Plant,
    product: str,
    units: int,
    *,
    due: date | str | None = None,
    priority: int | None = None,
    plan: Result | None = None,
    solver: SolverName | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Quote:
    """The earliest day, from `due` on, by which a new order line can ship whole.

    No line of `plan` ships later or less for it. With no plan, or one of another order book, the
    plant is planned first.
    """
    from pmd.analysis.new_lines import NewLine
    from pmd.analysis.quote.quoting import quote_line

    # The limit of pmd.toml is that of a whole plan.
    limits = {"time_limit": time_limit, "iterations": iterations}
    settings = _settings_of(plant, limits, name=solver, seed=seed, threads=threads)
    line = NewLine(product, units, _as_day(due), priority)
    return quote_line(revalidated(plant), settings, line, plan)


def _settings_of(plant: Plant, limits: Mapping[str, object], **chosen: object) -> Settings:
    """The plant's, with these limits and whatever else was chosen for the solver."""
    if not isinstance(plant, Plant):
        raise TypeError(f"expected the plant that pmd.load returns, not {type(plant).__name__}")
    settings = plant.settings if isinstance(plant, _ConfiguredPlant) else Settings()
    changes = {key: value for key, value in chosen.items() if value is not None} | dict(limits)
    solver = SolverSettings.model_validate(settings.solver.model_dump() | changes)
    return settings.model_copy(update={"solver": solver})


def _with_settings(plant: Plant, settings: Settings) -> Plant:
    values = {attribute.name: getattr(plant, attribute.name) for attribute in fields(Plant)}
    return _ConfiguredPlant(**values, settings=settings)


def _as_day(day: date | str | None) -> date | None:
    if isinstance(day, str):
        return date.fromisoformat(day)
    return day.date() if isinstance(day, datetime) else day
