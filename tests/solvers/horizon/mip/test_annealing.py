"""The annealing of setups and its simplex method. `.ci/run` also runs these under bounds checks."""

import math
from dataclasses import replace

import numpy as np
import pytest

from pmd.model.feasibility import is_feasible
from pmd.solvers.horizon.mip.annealing.annealer import NO_COLUMNS, Annealer
from pmd.solvers.horizon.mip.annealing.layout import Layout
from pmd.solvers.horizon.mip.effort import Effort
from pmd.solvers.horizon.mip.goal import Goal
from pmd.solvers.horizon.mip.grids import ABSENT
from pmd.solvers.horizon.mip.programme import Programme
from pmd.solvers.mip.highs import relax
from pmd.solvers.runtime.budget import Budget
from pmd.translate import translate
from tests.lot_sizing_plants import lot_sizing_problem


class Case:
    """A plant, with three in five of its setups made at random."""

    def __init__(self, problem, seed):
        self.problem, programme = problem, Programme(problem, Goal())
        self.matrix = programme.builder.build()
        self.layout = Layout(programme, self.matrix)
        self.annealer = Annealer(self.layout, seed)
        self.setups = programme.production.setup[programme.production.setup != ABSENT]
        self.start = self.matrix.lower.copy()
        self.start[self.setups] = np.random.default_rng(seed).random(len(self.setups)) < 0.6

    def effort(self):
        return Effort(self.problem, Budget(math.inf, 20, 1), bool)

    def best_gain_with_the_setups_of(self, values):
        lower, upper = self.matrix.lower.copy(), self.matrix.upper.copy()
        lower[self.setups] = upper[self.setups] = values[self.setups]
        fixed = replace(self.matrix, lower=lower, upper=upper)
        return self.matrix.gain @ relax(fixed, effort=60, seconds=60, is_stopping=bool)[0]


@pytest.mark.parametrize("seed", range(6))
def test_the_simplex_method_finds_the_quantities_that_highs_does(seed):
    case = Case(lot_sizing_problem(seed, items=4, days=8), seed)
    state = case.layout.state_of(case.start)
    case.annealer._solve(state, NO_COLUMNS, NO_COLUMNS, case.effort())
    found = case.matrix.gain @ case.layout.values_of(case.layout.read(case.annealer._tableau))
    assert found == pytest.approx(case.best_gain_with_the_setups_of(case.start), abs=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_after_many_moves_and_undos_the_quantities_are_still_the_best(seed):
    case = Case(lot_sizing_problem(seed, items=4, days=8), seed)
    cooled = case.annealer.cool([case.start], case.effort(), lambda plan: None)
    gain = case.matrix.gain @ cooled
    assert gain > case.best_gain_with_the_setups_of(case.start)
    assert gain == pytest.approx(case.best_gain_with_the_setups_of(cooled), abs=0.1)


@pytest.mark.parametrize("seed", range(1, 4))
def test_deep_bills_and_whole_lots_give_plans_that_hold(generated, seed):
    case, plans = Case(translate(generated("cell", seed), "throughput").problem, seed), []
    cooled = case.annealer.cool([case.matrix.lower], case.effort(), plans.append)
    assert case.annealer.offer_rounded(cooled, case.effort(), plans.append)
    assert plans[-1].units.any()
    assert all(is_feasible(case.problem, plan) for plan in plans)
