"""A plant with its settings and its previous plan, read and ready to be solved anywhere."""

from dataclasses import dataclass

import numpy as np

from pmd.analysis.jobs.job import Job, Pending
from pmd.domain.plant import Plant
from pmd.model import Plan, Problem, Solution
from pmd.planning import pipeline
from pmd.planning.pipeline import Outcome, PlanRequest, Solved
from pmd.planning.releases import refusing_unfit_releases
from pmd.planning.solving import starting_point
from pmd.settings import Settings
from pmd.store import StoredPlan, input_hash
from pmd.translate import Translation
from pmd.translate.anchor import plan_from


@dataclass(frozen=True, eq=False)
class LoadedPlant:
    request: PlanRequest
    translation: Translation
    settings: Settings
    previous: StoredPlan | None

    @property
    def problem(self) -> Problem:
        return self.translation.problem

    @property
    def previous_run_id(self) -> str | None:
        return self.previous.run_id if self.previous else None

    @property
    def value_settings(self) -> Settings:
        """The settings, with nothing given up for order satisfaction."""
        return self.settings.model_copy(update={"satisfaction": Settings().satisfaction})

    def previous_plan(self) -> Plan | None:
        """In today's numbering. It may no longer be feasible."""
        return plan_from(self.translation, self.previous) if self.previous else None

    def standing_plan(self) -> Plan | None:
        """The previous plan, if it was made from these very inputs and tiers."""
        plant, previous = self.translation.plant, self.previous
        if previous is None or not is_up_to_date(previous, plant):
            return None
        key = ["order_id", "line", "product"]
        lines = plant.orders[key].merge(previous.plan_orders, how="left", on=key)
        if not np.array_equal(lines["tier"], self.translation.problem.line_tier + 1):
            return None
        return self.previous_plan()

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


def is_up_to_date(plan: StoredPlan, plant: Plant) -> bool:
    return (plan.plan_date, plan.input_hash) == (plant.day, input_hash(plant))


def load_request(request: PlanRequest) -> LoadedPlant:
    validated = pipeline.validate(pipeline.ingest(request))
    translation, previous = pipeline.prepare(request, validated)
    return LoadedPlant(request, translation, validated.settings, previous)
