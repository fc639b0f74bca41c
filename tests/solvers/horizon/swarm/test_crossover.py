import numpy as np

from pmd.model.shipments import breaks_terms
from pmd.settings.solver import SolverSettings
from pmd.solvers.horizon import horizon_search
from pmd.solvers.horizon.swarm.crossover import crossed
from pmd.solvers.request import Request
from pmd.translate import translate


def test_a_child_takes_from_both_parents_and_keeps_the_lines_terms(generated):
    problem = translate(generated("shop-weeks"), "tiers").problem
    own, guide = (
        horizon_search.solve(
            Request(problem, SolverSettings(name="swarm", iterations=10, seed=seed))
        ).plan
        for seed in (1, 2)
    )
    random = np.random.default_rng(0)
    mixed = 0
    for _ in range(12):
        child = crossed(problem, own, guide, random)
        assert not breaks_terms(problem, child.shipments).any()
        assert ((child.lots == own.lots) | (child.lots == guide.lots)).all()
        mixed += (child.lots != own.lots).any() and (child.lots != guide.lots).any()
    assert mixed >= 9
