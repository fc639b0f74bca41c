"""Has the solver compiled before the first run, which should not wait for that."""

from datetime import date
from pathlib import Path

import pandas as pd

from pmd.domain.errors import InputError
from pmd.ingest import plant_from_frames
from pmd.planning.solving import Notify, plan_plant
from pmd.settings import Settings, load_settings
from pmd.settings.solver import SolverSettings

# Whole lots do not fill the machine, so the solver has to search.
_TINY_PLANT = {
    "products": {"product": ["A", "B"], "margin": ["7", "5"]},
    "parts": {"part": ["W"], "lot_size": ["4"]},
    "bom": {"product": ["A", "B"], "part": ["W", "W"], "quantity": ["5", "3"]},
    "routings": {"part": ["W"], "step": ["1"], "machine": ["M"], "minutes_per_lot": ["3"]},
    "orders": {"order_id": ["1", "2"], "product": ["A", "B"], "quantity": ["9", "4"]},
    "capacity": {"machine": ["M"], "minutes": ["20"]},
}


def warm_up(folder: Path, notify: Notify) -> None:
    try:
        name = load_settings(folder).solver.name
    except InputError:  # The first run reports it.
        return
    frames = {table: pd.DataFrame(columns) for table, columns in _TINY_PLANT.items()}
    settings = Settings(solver=SolverSettings(name=name, iterations=1))
    plan_plant(plant_from_frames(frames, date.today(), settings), settings, notify=notify)
