import numpy as np

from pmd.solvers.paper.inner import Motion, next_velocity
from pmd.solvers.paper.swarm import to_be_reborn


def test_velocity_is_inertia_plus_the_two_pulls():
    motion = Motion(inertia=0.5, personal_pull=2, global_pull=3)
    velocity = next_velocity(motion, velocity=4, to_personal=10, to_global=-8, r1=0.5, r2=0.25)
    assert velocity == 2 + 10 - 6


def test_a_particle_is_reborn_if_it_is_both_weak_and_far():
    fitness = np.array([100.0, 80.0, 79.0, 70.0, 10.0])
    personal_fitness = np.array([100.0, 80.0, 80.0, 80.0, 60.0])  # The mean is 80.

    def reborn(epsilon):
        return fitness[to_be_reborn(fitness, personal_fitness, 100.0, epsilon)].tolist()

    assert reborn(epsilon=5) == [79, 70, 10]
    assert reborn(epsilon=30) == [70, 10]
    assert reborn(epsilon=None) == []
