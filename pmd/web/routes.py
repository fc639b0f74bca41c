"""The page's calls. Each takes a checked form, and gives what goes back as JSON."""

import threading
import time
from collections.abc import Callable
from dataclasses import asdict, fields
from datetime import date
from typing import Annotated, Any

from pydantic import Field

from pmd.analysis.new_lines import NewLine
from pmd.report.content.timetable import columns_of
from pmd.web import inputs, releases
from pmd.web.desk import Desk
from pmd.web.edits import Edit, Form, Name, Pieces, Progress, Rank
from pmd.web.plan_view import floor_view


class DraftForm(Form):
    edits: Annotated[list[Edit], Field(min_length=1, max_length=500)]
    start: str | None = None
    optimises: bool = False


class ApplyForm(Form):
    id: str
    cause: Annotated[str, Field(max_length=2000)]


class QuoteForm(Form):
    product: Name
    quantity: Pieces
    due: date | None = None
    priority: Rank | None = None


class ColumnForm(Form):
    table: Name
    column: Name
    header: Name


class HorizonForm(Form):
    days: int
    timetable: bool | None = None


def state(desk: Desk) -> dict[str, Any]:
    latest, planning = desk.latest(), desk.planning
    return {
        "name": desk.request.folder.resolve().name,
        "run_id": latest and latest.run_id,
        "planning": planning and asdict(planning) | {"elapsed": time.time() - planning.began},
    }


def draft(desk: Desk, form: DraftForm) -> dict[str, Any]:
    return desk.draft(form.edits, form.start, optimises=form.optimises)


def quote(desk: Desk, form: QuoteForm) -> dict[str, Any]:
    found, name = desk.quote(NewLine(form.product, form.quantity, form.due, form.priority))
    answer = {field.name: getattr(found, field.name) for field in fields(found)}
    if sooner := found.sooner:
        slips = columns_of(sooner.slips, found.plan_date)
        answer["sooner"] = {"complete_on": sooner.complete_on, "cost": sooner.cost, "slips": slips}
    return answer | {"id": name}


def map_column(desk: Desk, form: ColumnForm) -> None:
    section = ("input", "columns", form.table)
    desk.save(inputs.with_settings(desk.request.folder, section, {form.column: form.header}))


def set_horizon(desk: Desk, form: HorizonForm) -> None:
    desk.save(inputs.with_settings(desk.request.folder, ("horizon",), form.model_dump()))


def plan(desk: Desk) -> dict[str, Any]:
    view = desk.view()
    if view["timetable"]:
        threading.Thread(target=desk.warm_up, daemon=True).start()
    return view


READS: dict[str, Callable[[Desk], object]] = {
    "state": state,
    "plan": plan,
    "outdated": Desk.outdated_run,
    "floor": lambda desk: floor_view(desk.plant()),
    "outbox": releases.outbox,
    "files": lambda desk: inputs.reading_of(desk.request),
}
ACTIONS: dict[str, tuple[type[Form], Callable[[Desk, Any], object]]] = {
    "plan": (Form, lambda desk, _: desk.start_planning()),
    "stop": (Form, lambda desk, _: desk.stop_planning()),
    "draft": (DraftForm, draft),
    "apply": (ApplyForm, lambda desk, form: desk.apply(form.id, form.cause)),
    "quote": (QuoteForm, quote),
    "progress": (Progress, Desk.report),
    "release": (releases.ReleaseForm, releases.release),
    "unrelease": (releases.UndoForm, releases.undo),
    "column": (ColumnForm, map_column),
    "horizon": (HorizonForm, set_horizon),
}
