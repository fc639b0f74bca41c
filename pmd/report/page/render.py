"""The report as one HTML page that needs nothing else."""

import base64
import hashlib
from importlib.resources import files

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from pmd.report import formats, wording
from pmd.report.charts import bars, history
from pmd.report.charts.load_map import load_map
from pmd.report.charts.promises import promise_charts
from pmd.report.charts.stock import safety_charts, stock_charts
from pmd.report.content.headline import headline_of
from pmd.report.content.reading import Report
from pmd.report.page.cells import rows_of
from pmd.report.page.work_lists import as_json, work_lists
from pmd.report.sections import SECTIONS


def render_page(report: Report, *, live: bool = False) -> bytes:
    templates = Environment(
        loader=ChoiceLoader([PackageLoader("pmd.report", name) for name in ("page", "")]),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_without_controls,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals.update(
        report=report,
        run=report.run,
        tables=report.tables,
        headline=headline_of(report),
        formats=formats,
        wording=wording,
        rows_of=rows_of,
        as_json=as_json,
        # The sections call these for their charts.
        bars=bars,
        history=history,
        load_map=load_map,
        promise_charts=promise_charts,
        safety_charts=safety_charts,
        stock_charts=stock_charts,
        work_lists=work_lists,
    )
    sections = {
        name: Markup(html)
        for name in SECTIONS
        if (html := templates.get_template(f"sections/{name}.html").render().strip())
    }
    chart = ("timetable.js", "gantt.js", "timetable_section.js") if report.timetable else ()
    script = Markup("").join(map(_asset, ("tables.js", "work_lists.js", "live.js", *chart)))
    page = templates.get_template("report.html").render(
        sections=sections,
        menu=SECTIONS,
        live=live,
        screen_style=_asset("report.css"),
        print_style=_asset("print.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return page.encode()


def _without_controls(value: object) -> object:
    return formats.printable(value) if type(value) is str else value


def _asset(name: str) -> Markup:
    return Markup(files("pmd.report.page").joinpath(name).read_text("utf-8"))
