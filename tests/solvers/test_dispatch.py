"""Which solver gets a problem, and what may be claimed of its answer."""

import math
from dataclasses import dataclass, fields, replace

import pytest

from pmd.domain.errors import InputError
from pmd.model import Preferences, Problem, rules
from pmd.model.bound import sound_claim
from pmd.planning.solving import plan_plant
from pmd.settings import Settings
from pmd.solvers.dispatch import BY_DAYS, ONE_DAY, solver_for
from pmd.solvers.horizon.stage import Stage
from pmd.solvers.one_day.incumbent import Incumbent
from pmd.translate import translate
from tests.horizon_plants import horizon_plant
from tests.plants import make_plant


def test_the_one_day_search_gets_only_what_it_supports():
    plant = make_plant()
    with_setup = replace(plant, routings=plant.routings.assign(setup_minutes=2))
    plain, firm = translate(plant).problem, Preferences(promise_cost=math.inf)
    assert rules.rules_in(plain) == []
    assert solver_for(plain, "auto") is ONE_DAY
    assert solver_for(plain, "auto", firm) is BY_DAYS
    assert solver_for(translate(with_setup).problem, "auto") is BY_DAYS


def test_a_field_that_no_rule_lists_is_refused_by_every_solver():
    @dataclass(frozen=True, eq=False)
    class Extended(Problem):
        item_shelf_life: int = 0

    plain = translate(make_plant()).problem
    problem = Extended(**{field.name: getattr(plain, field.name) for field in fields(plain)})
    for name in "auto", "paper":
        with pytest.raises(InputError, match="cannot honour item_shelf_life"):
            solver_for(problem, name)


@pytest.mark.parametrize(
    ("bound", "reason", "claim"),
    [
        (99.9999, "optimal", (100, "optimal")),
        (100.0001, "optimal", (100, "optimal")),
        (99.9999, "iterations", (100, "iterations")),
        (101, "optimal", (101, "time_limit")),
        (101, "settled", (101, "settled")),
        (math.inf, "time_limit", (500, "time_limit")),
        (99.99, "optimal", (500, "time_limit")),
        (math.nan, "settled", (500, "time_limit")),
    ],
)
def test_a_bound_moves_to_the_value_only_by_a_rounding_error(bound, reason, claim):
    found = sound_claim(100, bound, reason, book=500)
    assert found[:2] == claim
    assert bool(found.notes) == (not bound > 99.999)


@pytest.mark.parametrize("days", [1, 5])
def test_a_planted_false_bound_is_reported_and_never_called_optimal(monkeypatch, days):
    searcher, plant = (Incumbent, make_plant()) if days == 1 else (Stage, horizon_plant())
    begin = searcher.__init__

    def begin_with_false_bound(self, *arguments):
        begin(self, *arguments)
        self.bound = 1.0

    monkeypatch.setattr(searcher, "__init__", begin_with_false_bound)
    result = plan_plant(plant, Settings(solver={"iterations": 5}))
    assert result.value > 1 and result.bound == result.book
    assert result.stop_reason != "optimal"
    assert result.input_issues["message"].str.contains("bound of .* is below the plan").sum() == 1
