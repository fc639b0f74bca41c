"""The search's constants, which the benchmarks vary."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    first_temperature: float = 1.0
    """In what an average line loses by waiting for one operation."""
    last_temperature: float = 0.02
    patience: float = 10.0  # in temperatures
    smoothing: float = 0.3
    machine_price: float = 0.3
    haste: float = 0.0
    later_tier_weight: float = 0.05
    critical_share: float = 0.5
    move_shares: tuple[float, ...] = (3, 3, 3, 1.5, 1, 0.3, 0.05, 0.5)
    """As `annealing.MOVES`."""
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
    split_share: float = 0.05
    day_share: float = 0.3
    slack: float = 0.025
