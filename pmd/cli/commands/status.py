"""pmd status"""

import json
import re
from datetime import date, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pmd.cli.console import print_line
from pmd.cli.options import Database, Json, ResultsFolder, database_of, parse_day
from pmd.domain.errors import InputError, PmdError

if TYPE_CHECKING:
    from pmd.service.watch.unplanned import UnplannedInput
    from pmd.store.health import Health

_SECONDS = {"d": 86_400, "h": 3_600, "m": 60, "s": 1}
_NIGHTLY_WITH_SLACK = timedelta(hours=26)
_FAILURES_SHOWN = 5


def _parse_age(text: str) -> timedelta:
    found = re.fullmatch(r"([0-9]{1,8}(?:\.[0-9]+)?) ?([dhms]?)", text.lower())
    if not found:
        raise typer.BadParameter(f"{text!r} is not an age, such as 90m, 26h or 3d.")
    return timedelta(seconds=float(found[1]) * _SECONDS[found[2] or "h"])


def status(
    folder: ResultsFolder = None,
    db: Database = None,
    day: Annotated[
        date | None,
        typer.Option("--date", parser=parse_day, metavar="DAY", help="Look at this day alone."),
    ] = None,
    max_age: Annotated[
        timedelta | None,
        typer.Option(
            "--max-age",
            parser=_parse_age,
            metavar="AGE",
            help="How old the plan may be, as in 90m or 3d; a bare number is hours. Default: 26h.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Show the age of the last good plan, and the failures since.

    The exit status is 1 if there is no plan, if it is too old, if a run has failed since, if input
    has waited longer than a replan takes, or if a run has waited too long to be published.
    """
    from pmd.store.health import health_of

    database = database_of(folder, db)
    health = health_of(database, day)
    limit = _NIGHTLY_WITH_SLACK if max_age is None else max_age
    unplanned = _unplanned(folder, database, health, day)
    problems = health.problems(limit) + ["unplanned_input"] * bool(unplanned)
    if as_json:
        _print_json(health, unplanned, problems)
    else:
        _print_verdict(problems, limit)
        _print_details(health, unplanned)
    raise typer.Exit(1 if problems else 0)


def _unplanned(
    folder: Path | None, database: Path, health: "Health", day: date | None
) -> list["UnplannedInput"]:
    from pmd.service.config import Service
    from pmd.service.state import plant_folder_of
    from pmd.service.watch.unplanned import unplanned_input
    from pmd.settings import Settings
    from pmd.settings.service import ScheduleSettings

    folder = folder if folder and folder.is_dir() else plant_folder_of(database)
    if folder is None:
        return []
    try:
        service = Service.load(folder, database)
    except (InputError, PmdError):  # A fault in pmd.toml then shows as an unplanned change.
        defaults = Settings(schedule=ScheduleSettings(timezone="UTC"))
        service = Service.load(folder, database, settings=defaults)
    return unplanned_input(service, health, day)


def _print_json(health: "Health", unplanned: list["UnplannedInput"], problems: list[str]) -> None:
    from pmd.store import json_row

    report = {
        "ok": not problems,
        "problems": problems,
        "age_seconds": None if health.age is None else round(health.age.total_seconds()),
        "plan": health.plan and json_row(health.plan),
        "failures_since": len(health.failures),
        "last_failure": json_row(health.failures[0]) if health.failures else None,
        "waiting": len(health.waits),
        "unplanned": [
            {"plan_date": str(each.day), "files": each.files, "seconds": round(each.seconds)}
            for each in unplanned
        ],
    }
    print(json.dumps(report))


def _print_verdict(problems: list[str], limit: timedelta) -> None:
    sentences = {
        "no_plan": "there is no plan yet",
        "too_old": f"the last good plan is more than {_duration(limit)} old",
        "failed": "the last run failed",
        "unplanned_input": "input has changed and has not been planned",
        "unpublished": f"a run has waited more than {_duration(limit)} to be published",
    }
    if problems:
        print_line(f"Not OK: {'; '.join(sentences[code] for code in problems)}.", "bold red")
    else:
        print_line("OK", "bold green")


def _print_details(health: "Health", unplanned: list["UnplannedInput"]) -> None:
    from pmd.report.wording import objective

    if (plan := health.plan) and health.age is not None:
        print_line(
            f"Last good plan  {_duration(health.age)} old: run {plan['run_id']} for "
            f"{plan['plan_date']} ({plan['trigger']}), "
            f"{objective(plan).lower()} {plan['value']:,.2f}"
        )
    print_line(f"Failures since  {len(health.failures):,}")
    for failure in health.failures[:_FAILURES_SHOWN]:
        first_line = (failure["message"] or "").partition("\n")[0]
        print_line(
            f"  {failure['created_at']:%Y-%m-%d %H:%M} UTC, {failure['trigger']} run "
            f"{failure['run_id']} {failure['status']}: {first_line}"
        )
    for each in unplanned:
        waited = _duration(timedelta(seconds=each.seconds))
        print_line(f"Not planned     {each.day}, for {waited}: {', '.join(each.files)}")
    if health.waits:
        print_line(
            f"Waiting         {len(health.waits):,} to be published, for up to "
            f"{_duration(max(health.waits))}: {health.obstacle}"
        )


def _duration(age: timedelta) -> str:
    """In its two largest units, such as 1d 2h."""
    seconds = int(age.total_seconds())
    terms: list[str] = []
    for unit, size in _SECONDS.items():
        count, seconds = divmod(seconds, size)
        if count or terms:
            terms.append(f"{count}{unit}" if count else "")
    return " ".join(terms[:2]).strip() or "0s"
