import pytest

from benchmarks.quality.peers import Effort, highs
from benchmarks.quality.programme import formulate
from tests.brute_force import best_by_tier
from tests.plants import random_plant
from tests.solutions import day_problem


@pytest.mark.parametrize("seed", range(40))
def test_the_plain_programme_has_the_optimum_of_brute_force(seed):
    plant, incumbents = random_plant(seed), []
    programme = formulate(day_problem(plant, "throughput"))
    highs(programme, Effort(limit=60, seed=0, threads=0), incumbents.append)()
    optimum = best_by_tier(plant, "throughput") or ()
    assert incumbents[-1:] == pytest.approx(list(map(float, optimum)))
