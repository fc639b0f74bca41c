"""pmd report"""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from pmd.cli.console import print_line
from pmd.cli.options import Database, ResultsFolder, database_of, parse_day

Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="FILE",
        help="FILE.html for a page, FILE.xlsx for a workbook. Default: FOLDER/reports/DAY.html.",
    ),
]
Run = Annotated[
    str | None,
    typer.Option("--run", metavar="ID", help="The run to report. Default: the latest plan."),
]
PlannedDay = Annotated[
    date | None,
    typer.Option(
        "--date",
        parser=parse_day,
        metavar="DAY",
        help="Take the final plan of this day, as YYYY-MM-DD. Default: the newest day.",
    ),
]


def report(
    folder: ResultsFolder = None,
    db: Database = None,
    out: Out = None,
    run: Run = None,
    day: PlannedDay = None,
) -> None:
    """Write a plan as a page to read and print, or as a workbook."""
    from pmd.report import report_name, write_report

    database = database_of(folder, db)
    if out is None or day:
        run, name = report_name(database, run, day)
    if out is None:
        out = (folder if folder and folder.is_dir() else database.parent) / "reports" / name
    write_report(database, out, run)
    print_line(f"Wrote {out}")
