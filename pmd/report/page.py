"""The report as one HTML page that needs nothing else."""

import base64
import hashlib
from collections.abc import Iterator
from importlib.resources import files
from itertools import groupby
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from rich.cells import cell_len

from pmd.report import charts, formats
from pmd.report.columns import Column
from pmd.report.headline import headline_of
from pmd.report.reading import Report
from pmd.report.table import Row

_LONG_TEXT = 24


class WorkList(NamedTuple):
    machine: Row
    """Its row of the table of machines."""
    rows: list[Row]


def render_page(report: Report) -> bytes:
    templates = Environment(
        loader=PackageLoader("pmd.report"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_without_controls,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals.update(formats=formats, cells=_cells)
    script = _asset("report.js")
    page = templates.get_template("report.html").render(
        report=report,
        tables=report.tables,
        headline=headline_of(report),
        pictures={
            "mix": charts.mix(report),
            "machine-load": charts.machine_load(report),
            "part-use": charts.part_use(report),
            "convergence": charts.convergence(report),
        },
        frontier=charts.frontier(report),
        trend=charts.trend(report),
        work_lists=_work_lists(report),
        sheet_columns={
            name: column
            for name, column in report.tables["work_lists"].columns.items()
            if name not in ("machine", "machine_group")
        },
        screen_style=_asset("report.css"),
        print_style=_asset("print.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return page.encode()


def _without_controls(value: object) -> object:
    return formats.printable(value) if type(value) is str else value


def _asset(name: str) -> Markup:
    return Markup(files("pmd.report").joinpath("templates", name).read_text("utf-8"))


def _cells(row: Row, columns: dict[str, Column]) -> Iterator[tuple[str, str]]:
    """Each cell's text and class. Numbers have no class, and only long text may be broken."""
    for name, column in columns.items():
        text = "" if row[name] is None else column.format.show(row[name])
        if column.format.numeric:
            yield text, ""
        else:
            yield text, "text long" if cell_len(text) > _LONG_TEXT else "text"


def _work_lists(report: Report) -> list[WorkList]:
    machines = {row["machine"]: row for row in report.tables["machines"].rows}
    by_machine = groupby(report.tables["work_lists"].rows, key=lambda row: row["machine"])
    return [WorkList(machines[name], list(rows)) for name, rows in by_machine]
