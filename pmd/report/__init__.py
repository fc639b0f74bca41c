"""A stored run as a page or a workbook."""

from pathlib import Path

from pmd.domain.errors import PmdError
from pmd.report.destination import check_destination, is_workbook, write_whole
from pmd.report.reading import read_report
from pmd.store import open_reader, resolve_run
from pmd.store.engine import fetch_dicts, reason_of

__all__ = ["report_name", "write_report"]


def write_report(database: Path, out: Path, run_id: str | None = None) -> None:
    """Report a run, by default the latest plan. The ending of `out` chooses the kind of file."""
    # Matplotlib is slow to import, so only a page pays for it.
    if is_workbook(out):
        from pmd.report.workbook import render_workbook as render
    else:
        from pmd.report.page import render_page as render
    try:
        check_destination(out, database)
        write_whole(out, render(read_report(database, run_id)))
    except OSError as error:
        raise PmdError(f"Cannot write {out}: {reason_of(error)}.") from error


def report_name(database: Path, run_id: str | None) -> tuple[str, str]:
    """The run, and a file name for its page. Only a day's final plan takes the bare day."""
    with open_reader(database) as connection:
        run_id = resolve_run(connection, run_id)
        [run] = fetch_dicts(connection, "FROM runs WHERE run_id = ?", run_id)
        final = fetch_dicts(connection, "FROM final_runs WHERE run_id = ?", run_id)
    return run_id, f"{run['plan_date']}.html" if final else f"{run['plan_date']}_{run_id}.html"
