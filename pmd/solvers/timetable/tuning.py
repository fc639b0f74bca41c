"""The search's constants, which the benchmarks vary."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Money is in what an average line loses by waiting for one operation."""

    swarms: bool = True
    """If not, each particle searches alone, and keeps the mix that it began with."""

    mended_share: float = 0.2  # of the time, after a repair that kept every promise
    day_share: float = 0.42  # of the time, for the first mix where not every line fits
    planning_share: float = 0.6  # of that, for its plan by periods; the rest anneals
    periods: int = 30  # with open time, if there is time for so many
    period_work: float = 1e4  # that such a plan needs for each of its choices
    slack: float = 0.0125  # of the capacity, which it leaves
    fitting_heat: float = 2.0  # times the temperature, for that annealing
    remix_share: float = 0.13  # of the time after that

    temperature: float = 0.15
    cooling: float = 12.0  # the first temperature over the last
    patience: float = 5.0  # in temperatures
    smoothing: float = 0.3
    machine_price: float = 0.3
    haste: float = 0.03
    later_tier_weight: float = 0.05
    queue_moves: tuple[float, ...] = (6, 2, 3, 0.7, 1, 0.1, 0.05, 0.2, 0.6)
    """The weights of `annealing.MOVES`, and the share that starts on a chain of waits."""
    campaign_moves: tuple[float, ...] = (1, 2, 3, 2, 3, 0.05, 0.02, 0.05, 0.15)
    """The same where setups cost money."""
    most_rounds: int = 30
    split_share: float = 0.005  # of the work orders, in one round

    relinking: float = 0.5  # the farthest that a particle of a plain shop moves towards another
    thinning: float = 8  # The greater, the fewer particles for the same time.
    most_particles: int = 20
    generations: float = 15
    tenure: tuple[int, int] = (12, 6)  # without a choice of machines, and with
    reheating: float = 0.4  # of the first temperature, after a particle has moved
    longer: tuple[int, int] = (4, 12)  # an annealing run in tabu searches: without setups, and with
    tardiness_cooling: tuple[float, float, float] = (3.0, 0.3, 0.0)
    """The first and last temperatures, and the share of moves that take a block anywhere."""
    setups_cooling: tuple[float, float, float] = (0.3, 0.01, 1.0)
