"""What the page can do with one plant folder. Its methods may be called from any thread."""

import logging
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any
from uuid import uuid4

from pmd.analysis.jobs.loaded_plant import is_up_to_date
from pmd.analysis.new_lines import NewLine
from pmd.analysis.quote.from_folder import day_of, latest_plan, quote_from_folder, with_horizon_of
from pmd.domain.errors import InputError, Issue, PmdError
from pmd.domain.plant import Plant
from pmd.domain.quote import Quote
from pmd.domain.result import Result
from pmd.model import Improvement
from pmd.planning import pipeline
from pmd.planning.pipeline import PlanRequest
from pmd.service.schedule.planning_clock import PlanningClock
from pmd.settings import load_settings
from pmd.solvers.dispatch import TIMETABLE
from pmd.solvers.runtime.budget import DEFAULT_SECONDS, stop_early
from pmd.store import StoredPlan
from pmd.store.layout import Store
from pmd.web import folder
from pmd.web.drafts import Basis, Draft, drafted, verified, with_edits, with_last_order_named
from pmd.web.edits import Edit, Files, NewOrder, Progress
from pmd.web.plan_view import draft_view, stored_view

_MOST_KEPT = 12  # drafts, and quotes


class Stale(PmdError):
    """The plan or its files are no longer those that a draft was tried on."""


@dataclass
class Planning:
    """A run that the page has started."""

    stage: str = "Waiting for another run"
    seconds: float = DEFAULT_SECONDS
    began: float = field(default_factory=time.time)
    value: float | None = None
    is_over: bool = False
    issues: Sequence[Issue] = ()


class Desk:
    def __init__(self, request: PlanRequest) -> None:
        self.request = request
        self.planning: Planning | None = None
        self._solving, self._writing = threading.RLock(), threading.RLock()
        self._reading = {x: threading.Lock() for x in ("latest", "view", "plant", "outdated")}
        self._remembered: dict[str, tuple[object, Any]] = {}
        self._drafts: dict[str, Draft] = {}
        self._quoted: dict[str, tuple[str, Result]] = {}
        self._stopping = False

    def latest(self) -> StoredPlan | None:
        store = Store.at(self.request.database_path)
        revision = store.has_content() and store.revision()
        key = revision, store.waiting(), day_of(self.request)
        found: StoredPlan | None = self._recall("latest", key, lambda: latest_plan(self.request))
        return found

    def view(self) -> dict[str, Any]:
        run_id, database = self._required().run_id, self.request.database_path
        view: dict[str, Any] = self._recall("view", run_id, lambda: stored_view(database, run_id))
        return view

    def plant(self) -> Plant:
        """What the files say now, over the latest plan's horizon."""
        request = with_horizon_of(self._required(), self.request)
        key = request, folder.fingerprint(request.folder)
        plant: Plant = self._recall(
            "plant", key, lambda: pipeline.validate(pipeline.ingest(request)).plant
        )
        return plant

    def outdated_run(self) -> str | None:
        """The latest, if the files have changed since."""
        latest = self._required()

        def compare() -> bool:
            with suppress(InputError):
                return not is_up_to_date(latest, self.plant())
            return True

        key = latest.run_id, folder.fingerprint(self.request.folder)
        return latest.run_id if self._recall("outdated", key, compare) else None

    def warm_up(self) -> None:
        """So that the first move does not wait for the search to be loaded."""
        with self._solving:
            import_module(TIMETABLE.module).warm_up(None)

    def start_planning(self) -> None:
        with self._writing:
            if not self.planning or self.planning.is_over:
                self.planning, self._stopping = Planning(), False
                threading.Thread(target=self._plan, args=[self.planning], daemon=True).start()

    def stop_planning(self) -> None:
        with self._writing:
            self._stopping = True
            if self.planning and not self.planning.is_over and self.planning.value is not None:
                stop_early.set()

    def draft(
        self, edits: Sequence[Edit], start: str | None, *, optimises: bool = False
    ) -> dict[str, Any]:
        """`start` names a draft or a quote. One of an earlier plan is passed over."""
        with self._free_to_solve():
            latest, earlier = self._required(), None
            basis = Basis(folder.fingerprint(self.request.folder), self.plant())
            before, quoted = self._drafts.get(start or ""), self._quoted.get(start or "")
            if before and before.earlier.run_id == latest.run_id:
                earlier, known = before.result, before.basis
                if (
                    known.fingerprint == basis.fingerprint
                    and known.edits == edits[: len(known.edits)]
                ):
                    basis = known
            elif quoted and quoted[0] == latest.run_id and isinstance(edits[-1], NewOrder):
                earlier = with_last_order_named(quoted[1], edits[-1].order_id)
            request = with_horizon_of(latest, self.request)
            basis = with_edits(request, basis, edits)
            draft = drafted(request, latest, basis, earlier, optimises=optimises)
            name = _keep(self._drafts, draft)
        plan = draft_view(draft.solved.translation, draft.solved.settings, draft.result)
        return {"id": name, "base": latest.run_id, "plan": plan, "files": list(basis.changes)}

    def apply(self, name: str, cause: str) -> None:
        """The plan that is stored is the very one that the planner has seen."""
        with self._free_to_solve(), pipeline.queued(self.request), self._writing:
            draft, latest = self._drafts.get(name), self._required()
            if draft is None or draft.earlier.run_id != latest.run_id:
                raise Stale("There is a newer plan than the one that this draft was tried on.")
            self._require_unchanged(draft)
            run = verified(replace(with_horizon_of(latest, self.request), cause=cause), draft)
            self._require_unchanged(draft)  # Verifying takes a while, and an export may have come.
            self.save(draft.basis.changes)
            pipeline.store(self.request, run)

    def require_latest(self, run_id: str) -> None:
        if run_id != self._required().run_id:
            raise Stale("There is a newer plan than the one that you are looking at.")

    def _require_unchanged(self, draft: Draft) -> None:
        if draft.basis.fingerprint != folder.fingerprint(self.request.folder):
            raise Stale("The plant's files have changed since this draft was tried.")

    def quote(self, line: NewLine) -> tuple[Quote, str | None]:
        """With the name of its plan, for a draft that accepts it."""
        with self._free_to_solve():
            quote, _, latest, plan = quote_from_folder(self.request, line, None)
            return quote, _keep(self._quoted, (latest.run_id, plan)) if latest and plan else None

    def report(self, progress: Progress) -> None:
        """A report that the reader would leave out is refused while its author is still there."""
        latest = self._required()
        request = with_horizon_of(latest, self.request)
        settings = load_settings(request.folder, request.overrides)
        now, day = PlanningClock(settings.schedule).wall_time(), day_of(request) or latest.plan_date
        with self._writing, folder.stand_in(request.folder) as stand_in:
            files = Files(stand_in, day, settings)
            before = self.plant()
            progress.write(files, before.progress, now if now.date() == day else None)
            after = files.plant()
            if after.progress.equals(before.progress):
                new = [issue for issue in after.issues if issue not in before.issues]
                raise InputError(new) if new else folder.refusal("This is known already.")
            self.save(files.changes)

    def save(self, changes: folder.Changes) -> None:
        with self._writing:
            folder.save(self.request.folder, changes)

    def _plan(self, planning: Planning) -> None:
        def improved(improvement: Improvement) -> None:
            planning.stage, planning.value = "Searching", improvement.throughput
            if self._stopping:  # It was asked for before there was a plan to keep.
                stop_early.set()

        def notified(note: str) -> None:
            planning.stage = note

        try:
            with self._solving, pipeline.queued(self.request):
                planning.stage, request = "Reading the files", self._next_request()
                validated = pipeline.validate(pipeline.ingest(request))
                now = PlanningClock(validated.settings.schedule).wall_time()
                planning.seconds = validated.settings.solver.time_limit or DEFAULT_SECONDS
                validated = pipeline.from_now_on(validated, now)
                solved = pipeline.solve(request, validated, improved, notified)
                planning.stage = "Checking the plan"
                pipeline.store(request, pipeline.verify(request, solved))
        except InputError as error:
            planning.issues = error.issues
        except Exception as error:  # The page must hear of any end.
            logging.getLogger("pmd").exception("Planning failed.")
            planning.issues = [Issue("error", "", str(error))]
        finally:
            with self._writing:
                planning.is_over = True
                stop_early.clear()

    def _next_request(self) -> PlanRequest:
        """Where pmd.toml says nothing of the horizon, that of the latest plan stays."""
        stated = load_settings(self.request.folder, self.request.overrides).horizon
        kept = with_horizon_of(self.latest(), self.request).overrides.get("horizon", {})
        horizon = {key: x for key, x in kept.items() if key not in stated.model_fields_set}
        return replace(self.request, overrides={**self.request.overrides, "horizon": horizon})

    def _required(self) -> StoredPlan:
        if (latest := self.latest()) is None:
            raise folder.refusal("There is no plan yet.")
        return latest

    @contextmanager
    def _free_to_solve(self) -> Iterator[None]:
        if self.planning and not self.planning.is_over:
            raise folder.refusal("A plan is being made. Wait for it, or stop it.")
        with self._solving:
            yield

    def _recall(self, name: str, key: object, find: Any) -> Any:
        with self._reading[name]:
            if name not in self._remembered or self._remembered[name][0] != key:
                self._remembered[name] = key, find()
            return self._remembered[name][1]


def _keep(kept: dict[str, Any], newest: object) -> str:
    kept[name := uuid4().hex] = newest
    if len(kept) > _MOST_KEPT:
        del kept[next(iter(kept))]
    return name
