"""Has the solver compiled before the first run, which should not wait for that."""

from contextlib import suppress
from datetime import date
from pathlib import Path

import pandas as pd

from pmd.domain.errors import InputError, PmdError
from pmd.ingest import plant_from_frames
from pmd.planning.solving import Notify, plan_plant
from pmd.settings import Settings, load_settings
from pmd.settings.horizon import HorizonSettings
from pmd.settings.solver import SolverSettings

# Whole lots do not fill the machine, so the solver has to search.
_TINY_PLANT = {
    "products": {"product": ["A", "B"], "margin": ["7", "5"]},
    "parts": {"part": ["W"], "lot_size": ["4"]},
    "bom": {"product": ["A", "B"], "part": ["W", "W"], "quantity": ["5", "3"]},
    "routings": {"part": ["W"], "step": ["1"], "machine": ["M"], "minutes_per_lot": ["3"]},
    "orders": {"order_id": ["1", "2"], "product": ["A", "B"], "quantity": ["9", "4"]},
    "calendar": {"machine": ["M"], "day": ["Mon-Sun"], "minutes": ["11"]},
}


def warm_up(folder: Path, notify: Notify) -> None:
    with suppress(InputError, PmdError):  # The first run reports it.
        own = load_settings(folder)
        # Two days take the horizon's solver, as the item layout does.
        is_horizon = own.horizon.days > 1 or any(folder.glob("[Ii]tems.*"))
        settings = Settings(
            solver=SolverSettings(name=own.solver.name, iterations=1),
            horizon=HorizonSettings(days=2 if is_horizon else 1),
        )
        frames = {table: pd.DataFrame(columns) for table, columns in _TINY_PLANT.items()}
        plan_plant(plant_from_frames(frames, date.today(), settings), settings, notify=notify)
