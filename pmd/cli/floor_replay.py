"""pmd replay --floor"""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING

from pmd.cli.console import print_table

if TYPE_CHECKING:
    from pmd.planning.pipeline import PlanRequest


def replay_floor(request: "PlanRequest", days: int | None, *, as_json: bool) -> None:
    """Nothing is stored, and the folder stays as it is."""
    from pmd.analysis.floor.replay import live_through
    from pmd.planning.pipeline import ingest, validate

    read = validate(ingest(request))
    plant, settings = read.plant, read.settings
    days = min(days or plant.days, plant.days)
    ours, plain = (
        live_through(plant, settings, days, settings.solver.seed, plans=x) for x in (True, False)
    )
    if as_json:
        print(json.dumps({"days": days, "pmd": asdict(ours), "by_due_date": asdict(plain)}))
        return
    print(
        f"{days} days from {plant.day}, "
        f"with run times that stray by {settings.risk.run_time_percent:g}%"
    )
    rows = [
        ("Lines on time", *(_of(x.lines_on_time, x.lines_due) for x in (ours, plain))),
        ("Value", f"{ours.value:,.2f}", f"{plain.value:,.2f}"),
        ("Promised dates kept", *(_of(x.promises_kept, x.promised) for x in (ours, plain))),
        ("Safe dates kept", *(_of(x.safe_dates_kept, x.safe_dates) for x in (ours, plain))),
        (
            "Operations moved overnight",
            _of(ours.operations_moved, ours.operations_carried_over),
            "",
        ),
    ]
    headers = ("", "With pmd", "By due date")
    print_table(headers, rows, right=headers[1:])


def _of(count: int, whole: int) -> str:
    return f"{count:,} of {whole:,}"
