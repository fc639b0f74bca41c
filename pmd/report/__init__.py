"""A stored run as a page or a workbook. `sections` has a file for each part of them.

The imports are late, so that `summary` loads no database, templates or charts.
"""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from pmd.domain.errors import PmdError

__all__ = ["report_name", "write_report"]


def write_report(
    database: Path,
    out: Path,
    run_id: str | None = None,
    *,
    live: bool = False,
    out_of_date: Sequence[str] = (),
) -> None:
    """Report a run, by default the latest plan. The ending of `out` chooses the kind of file.

    A `live` page reloads itself while it is open. `out_of_date` says, a line at a time, why the
    plan no longer fits the input.
    """
    from pmd.report.content.reading import read_report
    from pmd.report.destination import check_destination, is_workbook, write_whole
    from pmd.store.engine import reason_of

    try:
        check_destination(out, database)
        report = read_report(database, run_id, out_of_date)
        if is_workbook(out):
            from pmd.report.workbook import render_workbook

            write_whole(out, render_workbook(report))
        else:
            from pmd.report.page.render import render_page

            write_whole(out, render_page(report, live=live))
    except OSError as error:
        raise PmdError(f"Cannot write {out}: {reason_of(error)}.") from error


def report_name(database: Path, run_id: str | None, day: date | None = None) -> tuple[str, str]:
    """The run, and a file name for its page. Only a day's final plan takes the bare day."""
    from pmd.store import open_reader, resolve_run
    from pmd.store.engine import fetch_dicts

    with open_reader(database) as connection:
        run_id = resolve_run(connection, run_id, day=day)
        [run] = fetch_dicts(connection, "FROM runs WHERE run_id = ?", run_id)
        final = fetch_dicts(connection, "FROM final_runs WHERE run_id = ?", run_id)
    return run_id, f"{run['plan_date']}.html" if final else f"{run['plan_date']}_{run_id}.html"
