"""One day of a plant, read and ready to be solved anywhere."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pmd.analysis.jobs.job import Job, Pending
from pmd.model import Plan, Solution
from pmd.planning import pipeline
from pmd.planning.models import AnyModel, model_of
from pmd.planning.pipeline import Outcome, PlanRequest, Solved
from pmd.planning.solving import refusing_unfit_releases, starting_point
from pmd.settings import Settings
from pmd.store import StoredPlan, input_hash, previous_plan
from pmd.translate.one_day import Translation, translate


@dataclass(frozen=True, eq=False)
class Day:
    request: PlanRequest
    translation: Translation
    settings: Settings
    previous: StoredPlan | None

    @cached_property
    def model(self) -> AnyModel:
        return model_of(self.translation.problem)

    @property
    def previous_run_id(self) -> str | None:
        return self.previous.run_id if self.previous else None

    @property
    def throughput_settings(self) -> Settings:
        """The settings, with nothing given up for order satisfaction."""
        return self.settings.model_copy(update={"satisfaction": Settings().satisfaction})

    def previous_plan(self) -> Plan | None:
        """In today's numbering. It may no longer be feasible."""
        if self.previous is None:
            return None
        return self.translation.plan_from(self.previous.plan_orders, self.previous.plan_lots)

    def standing_plan(self) -> Plan | None:
        """The previous plan, line for line, if it was made from these very inputs and tiers."""
        plant, previous, plan = self.translation.plant, self.previous, self.previous_plan()
        if previous is None or plan is None or previous.input_hash != input_hash(plant):
            return None
        key = ["order_id", "line", "product"]
        lines = plant.orders[key].merge(previous.plan_orders, how="left", on=key)
        if not np.array_equal(lines["tier"], self.translation.problem.line_tier + 1):
            return None
        return Plan(lines["planned"].to_numpy(np.int64), plan.lots)

    def job(self, label: str, settings: Settings) -> Job:
        """The solve that `pmd plan` would make."""
        start, preferences = starting_point(self.translation, settings, self.previous)
        return Job(label, self.translation.problem, settings, start, preferences)

    def wait(self, pending: Pending) -> Solution:
        with refusing_unfit_releases(self.translation):
            return pending()

    def store(self, solution: Solution, settings: Settings) -> Outcome:
        solved = Solved(self.translation, solution, settings, self.previous_run_id)
        return pipeline.store(self.request, pipeline.verify(self.request, solved))


def load_day(request: PlanRequest) -> Day:
    validated = pipeline.validate(pipeline.ingest(request))
    plant, settings = validated.plant, validated.settings
    previous = None if request.fresh else previous_plan(request.database_path, plant.day)
    return Day(request, translate(plant, settings.solver.policy), settings, previous)
