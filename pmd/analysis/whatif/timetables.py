"""Solving variants of a timetable so that their differences are not search noise.

A timetable of one variant is never feasible in another as it stands, so it is shared as a start.

1. The baseline and every variant are searched from the current plan, with the same seed and limit.
2. The baseline is searched briefly from each variant's plan, so a lucky find counts on both sides.
3. If that has improved it, every variant is searched briefly from the new baseline.
"""

from collections.abc import Sequence

from pmd.analysis.jobs.job import Job, Runner, run_all
from pmd.analysis.jobs.loaded_plant import LoadedPlant
from pmd.analysis.whatif.comparison import BRIEF_SHARE, Side
from pmd.domain.result import Result
from pmd.model import Preferences, Solution
from pmd.planning.merit import earned_by_tier
from pmd.planning.satisfaction.effort import with_share, with_solver, without_risk
from pmd.planning.solving import result_of
from pmd.settings import Settings
from pmd.translate.anchor import plan_from


class TimetableComparison:
    def __init__(self, runner: Runner, loaded: LoadedPlant) -> None:
        self.baseline = Side("baseline", loaded.problem, translation=loaded.translation)
        # The question is what a change could earn, so moving an operation costs nothing here.
        self._runner, self._settings = runner, with_solver(loaded.value_settings, change_cost=0.0)
        self._variants: list[Side] = []
        settings = with_share(loaded.value_settings, BRIEF_SHARE if loaded.previous else 1)
        first = runner.submit(loaded.job("first plan", settings))
        self.baseline.searches.append(loaded.wait(first))
        self._anchor = self._result(self.baseline)

    def search(self, variants: Sequence[Side]) -> None:
        sides = variants if self._variants else [self.baseline, *variants]
        self._search([(side, self._anchor) for side in sides], self._settings)
        self._variants += variants

    def finish(self) -> dict[Side, Solution]:
        base, brief = self.baseline, with_share(self._settings, BRIEF_SHARE)
        self._search([(base, self._result(side)) for side in self._variants], brief)
        if _best(base) is not base.searches[0]:
            start = self._result(base)
            self._search([(side, start) for side in self._variants], brief)
        return {side: _best(side) for side in (base, *self._variants)}

    def _search(self, starts: Sequence[tuple[Side, Result]], settings: Settings) -> None:
        jobs = []
        for side, start in starts:
            assert side.translation
            plan, anchor = (plan_from(side.translation, x) for x in (start, self._anchor))
            close = Preferences(anchor, settings.solver.promise_cost)
            jobs.append(Job(side.label, side.problem, settings, plan, close))
        for (side, _), solution in zip(starts, run_all(self._runner, jobs), strict=True):
            side.searches.append(solution)

    def _result(self, side: Side) -> Result:
        """A new machine changes the numbering, so plans travel as tables."""
        assert side.translation
        return result_of(side.translation, _best(side), without_risk(self._settings))


def _best(side: Side) -> Solution:
    return max(side.searches, key=lambda found: earned_by_tier(side.problem, found.plan))
