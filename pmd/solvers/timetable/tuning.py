"""The search's constants, which the benchmarks vary."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    first_temperature: float = 0.15
    """In what an average line loses by waiting for one operation."""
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
    rounds: int = 30
    resampling: bool = True
    relinking: float = 0.5
    longer: int = 4
    tardiness_cooling: tuple[float, float, float] = (3.0, 0.3, 0.0)
    setups_cooling: tuple[float, float, float] = (0.3, 0.01, 1.0)
    tenure: int = 4
    thinning: float = 8
    most_particles: int = 20
    generations: float = 15
    split_share: float = 0.005
    day_share: float = 0.3
    slack: float = 0.025
