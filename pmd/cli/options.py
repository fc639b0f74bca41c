"""The arguments and options that several commands share.

An option left out is None or False, so that pmd.toml decides.
"""

import math
import re
from datetime import date, datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from pmd.domain.errors import PmdError
from pmd.domain.folder import default_database


def parse_day(text: str) -> date:
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return date.fromisoformat(text)
    except ValueError:
        pass
    raise typer.BadParameter(f"{text!r} is not a day; write YYYY-MM-DD, as in 2026-03-02.")


def parse_moment(text: str) -> datetime:
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d([T ]\d?\d:\d\d(:\d\d)?)?", text):
            return datetime.fromisoformat(re.sub(r"[T ](\d:)", r" 0\1", text))
    except ValueError:
        pass
    raise typer.BadParameter(f"{text!r} is not a day and time; write it as in '2026-03-02 14:30'.")


def _number(text: str) -> float:
    """NaN, which fails every range check, stands for what is not a number."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def parse_seconds(text: str) -> float:
    if not 0 < (seconds := _number(text)) < math.inf:
        raise typer.BadParameter(f"{text!r} is not a number of seconds above 0, such as 10 or 0.5.")
    return seconds


def _percent(text: str) -> float:
    if not 0 <= (percent := _number(text.removesuffix("%"))) <= 100:
        raise typer.BadParameter(f"{text!r} is not a percentage from 0 to 100, such as 2.")
    return percent


def _whole_number(text: str, least: int, most: int = 2**63 - 1) -> int:
    if not re.fullmatch(r"[0-9]{1,19}", text) or not least <= int(text) <= most:
        raise typer.BadParameter(f"{text!r} is not a whole number from {least} to {most:,}.")
    return int(text)


def _days(text: str) -> int:
    return _whole_number(text, 1)  # The settings refuse too many, and state the limit.


Folder = Annotated[Path, typer.Argument(metavar="FOLDER", help="The plant folder.")]
ResultsFolder = Annotated[
    Path | None, typer.Argument(metavar="FOLDER", help="The plant folder, in place of --db.")
]
Day = Annotated[
    date | None,
    typer.Option(
        "--date",
        parser=parse_day,
        metavar="DAY",
        help="The day, as YYYY-MM-DD. Default: the newest with an orders file.",
    ),
]
Days = Annotated[
    int | None,
    typer.Option(
        "--days",
        parser=_days,
        metavar="N",
        help="Calendar days to plan, from that day on. Default: 1, or as in pmd.toml.",
    ),
]
Timetable = Annotated[
    bool | None,
    typer.Option(
        "--timetable/--no-timetable",
        show_default=False,
        help="Put every operation on the clock, or plan by days. Default: as in pmd.toml, or a "
        "timetable if the files need one.",
    ),
]
Now = Annotated[
    datetime | None,
    typer.Option(
        "--now",
        parser=parse_moment,
        metavar="DATETIME",
        help="Plan a timetable from this moment on, as in '2026-03-02 14:30'. Default: 00:00.",
    ),
]
Database = Annotated[
    Path | None,
    typer.Option("--db", metavar="FILE", help="The database. Default: FOLDER/plans.duckdb."),
]
Solver = Annotated[
    Literal["auto", "swarm", "exact", "paper", "paper-basic", "paper-ga"] | None,
    typer.Option(
        "--solver",
        metavar="NAME",
        help="auto (the default), swarm, exact, paper, paper-basic or paper-ga.",
    ),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        parser=parse_seconds,
        metavar="SECONDS",
        help="Wall time for the whole solve; a proof ends it sooner. Default: 10.",
    ),
]
Seed = Annotated[
    int | None,
    typer.Option(
        "--seed",
        parser=lambda text: _whole_number(text, 0),
        metavar="N",
        help="Seed of the search. Default: 0.",
    ),
]
Iterations = Annotated[
    int | None,
    typer.Option(
        "--iterations",
        parser=lambda text: _whole_number(text, 1, 10**9),
        metavar="N",
        help="Replaces the time limit, and makes the run repeatable.",
    ),
]
Threads = Annotated[
    int | None,
    typer.Option(
        "--threads",
        parser=lambda text: _whole_number(text, 1, 1024),
        metavar="N",
        help="Threads for the solver. Default: the cores available.",
    ),
]
Policy = Annotated[
    Literal["tiers", "throughput"] | None,
    typer.Option(
        "--policy",
        metavar="NAME",
        help="tiers (the default) serves lines by priority and due date; throughput ignores both.",
    ),
]
GiveUp = Annotated[
    float | None,
    typer.Option(
        "--give-up",
        parser=_percent,
        metavar="PERCENT",
        help="Give up at most this much throughput to fill more order lines completely.",
    ),
]
SkipBadOrders = Annotated[
    bool, typer.Option("--skip-bad-orders", help="Leave out faulty order lines, and list them.")
]
Fresh = Annotated[bool, typer.Option("--fresh", help="Do not stay close to the previous plan.")]
Direct = Annotated[bool, typer.Option("--direct", help="Run the same steps without Prefect.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else.")]


def overrides(
    *,
    days: int | None = None,
    timetable: bool | None = None,
    now: datetime | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    policy: str | None = None,
    give_up: float | None = None,
    skip_bad_orders: bool = False,
) -> dict[str, dict[str, object]]:
    """The options given, as settings by section."""
    sections: dict[str, dict[str, object]] = {
        "horizon": {"days": days, "timetable": timetable, "now": now and now.isoformat()},
        "solver": {
            "name": solver,
            "time_limit": None if iterations else time_limit,
            "seed": seed,
            "iterations": iterations,
            "threads": threads,
            "policy": policy,
        },
        "satisfaction": {"give_up_percent": give_up},
        "input": {"skip_bad_orders": skip_bad_orders or None},
    }
    return {
        name: given
        for name, section in sections.items()
        if (given := {key: value for key, value in section.items() if value is not None})
    }


def database_of(folder: Path | None, db: Path | None) -> Path:
    """The database that a command reads: --db, or a plant folder given in its place."""
    path = db or folder
    if path is None:
        raise PmdError("Name the plant folder, or the database with --db FILE.")
    return default_database(path) if path.is_dir() else path
