"""The tuned settings of the one-day search. `python -m benchmarks tune one-day` tunes them.

A `Blend` has a value for each of six kinds of plant, in this order, and `local_search.blending`
mixes them by what a plant is like:

small   So few lots that each matters. It stays warm, and packs each promising mix.
medium  Hundreds of lots, and time for long chains of changes.
large   Many thousands of lots. The relaxation is a good guide, and most choices are plain.
single  Lines that are all or nothing, so that progress takes an exchange of two.
shared  Lines that need a fraction of a lot. The relaxation says little, so it starts hot.
dense   Lots that each serve dozens of lines. Once all are made, dropping a line frees none, so
        capacities start stiff to keep the search away from there.
"""

from dataclasses import dataclass, field
from typing import TypeAlias

Blend: TypeAlias = tuple[float, float, float, float, float, float]
_UNDER_ONE = {"most": 0.98}  # for the tuner, which also keeps every `_share` at 1 or less


@dataclass(frozen=True)
class AnnealingSettings:
    """Money is counted in what a typical lot earns, so that these suit any plant."""

    # Work that is enough for one run, for each unit of the plant's size.
    run_work: Blend = (2200, 4000, 6000, 500, 2000, 2000)
    # The progress at which prices stop moving and penalties begin to rise.
    penalties_from: Blend = field(default=(0.08, 0.42, 0.75, 0.4, 0.75, 0.93), metadata=_UNDER_ONE)

    # The temperature: at the start, when penalties begin, and the factor on that by the end.
    hot: Blend = (0.12, 0.25, 0.25, 0.04, 0.6, 0.6)
    cold: Blend = (0.12, 0.005, 0.03, 0.011, 0.008, 0.12)
    frozen: Blend = (0.15, 0.3, 0.2, 0.5, 0.5, 0.25)
    shift_heat: Blend = (0.13, 0.12, 0.04, 0.3, 0.5, 0.5)  # its factor for moves between machines
    # The capacities' stiffness, at the same three moments.
    soft: Blend = (0.015, 0.004, 0.001, 0.003, 0.08, 0.7)
    firm: Blend = (0.5, 0.3, 1, 0.13, 0.08, 0.02)
    hard: Blend = (6, 10, 15, 35, 4, 3)
    price_rate: Blend = (40, 150, 150, 250, 750, 550)
    penalty_rate: Blend = (45, 45, 45, 130, 70, 350)
    penalty_decay: Blend = (0.5, 0.5, 0.3, 0.22, 0.35, 0.05)  # as a share of its growth
    # How far an estimate may fall short: in temperatures, and with penalties, in steps' values.
    soft_tolerance: Blend = (1.8, 2.2, 1.8, 1.2, 2.4, 0.8)
    penalty_tolerance: Blend = (3, 1.2, 1.3, 1.5, 0.8, 0.5)

    # Where moves aim.
    focus: Blend = (0.35, 0.06, 0.15, 0.08, 0.02, 0.02)  # the share aimed at an overload
    memory: Blend = (0.1, 0.1, 0.1, 0.09, 0.07, 0.07)  # of a run: how long a change stays active
    boost: Blend = (2.5, 2.5, 4, 28, 7, 5.5)  # how much more often what is active is picked
    most_active_share: float = 0.85

    # Shares of all moves. The rest resize an item.
    shift_share: Blend = (0.17, 0.2, 0.3, 0.16, 0.13, 0.13)
    save_lot_share: Blend = (0.005, 0.06, 0.04, 0.02, 0.004, 0.004)
    pass_share: Blend = (0.04, 0.04, 0.02, 0.001, 0.005, 0.003)
    trade_share: float = 0.3  # while polishing

    # Resizing.
    scan_share: Blend = (0.5, 0.3, 0.85, 0.3, 0.3, 0.3)  # the best of a window of quantities
    far_share: Blend = (0.35, 0.6, 0.7, 0.5, 0.5, 0.5)  # of those windows: placed at random
    jump_share: Blend = (0.15, 0.15, 0.3, 0.3, 0.07, 0.07)  # of other changes: of any size
    all_share: Blend = (0.06, 0.05, 0.06, 0.05, 0.2, 0.2)  # to nothing, or to everything
    restore_share: float = 0.5  # while a promise is broken: just enough to keep it
    # The chain of changes that may follow.
    chain_share: Blend = (0.33, 0.3, 0.1, 0.5, 0.7, 0.65)
    chain_length: Blend = (11, 14, 10, 10, 10, 35)
    chain_reach: Blend = (0.33, 0.3, 0.45, 0.4, 0.25, 0.18)  # how much the first change may lose
    chain_shifts: Blend = (0.08, 0.06, 0.2, 0.08, 0.35, 0.35)  # of the rest: between machines
    chain_related: Blend = (0.4, 0.2, 0.4, 0.15, 0.27, 0.13)  # items that share a changed part
    chain_same_way: Blend = (0.5, 0.45, 0.3, 0.2, 0.4, 0.3)  # and change in the same direction

    # The other moves.
    shift_chain_length: Blend = (9, 12, 10, 5, 5, 5)
    many_lots_share: float = 0.2  # of shifts
    most_cuts: int = 5  # items cut to save a lot
    second_giver_share: float = 0.3  # when passing pieces
    takers: int = 4

    # Packing a mix that is near the best onto the machines.
    near_best: float = 0.25
    packing_work: Blend = (40000, 5000, 2000, 2000, 2000, 2000)
    packing_heat: Blend = (0.012, 0.01, 0.005, 0.01, 0.01, 0.01)
    packing_reach: Blend = (0.25, 0.14, 0.14, 0.14, 0.14, 0.14)  # the priced overload it may clear

    # Repair and polish.
    finish_share: float = 0.03  # of a run, for each
    repair_rounds: int = 150
    repair_focus: float = 0.8
    repair_growth: float = 0.1  # of the penalties, in each round
    remix_heat: float = 2.0  # in margins of a unit
    remix_cooling: float = 0.03  # the factor on that by the end
    contender_work: float = 2e5  # more for the mix of a plan that is near the best


@dataclass(frozen=True)
class SwarmSettings:
    most_particles: int = 12
    run_growth: int = 12  # how much longer a generation's runs may be than the last one's
    inertia: float = 0.4
    pull: float = 1.0
    leader_share: float = 0.7  # of moves that follow the best particle, and not a random one
    patience: int = 3  # generations before a weak particle is reborn
    factor_spread: float = 0.5  # of the logs of a particle's own factors on heat and stiffness
    factor_memory: float = field(default=0.7, metadata=_UNDER_ONE)
    latest_start: float = field(default=0.6, metadata=_UNDER_ONE)  # progress, for a later run
    warm_start_share: float = 0.8  # of the progress before penalties, skipped by a warm start

    # Switched off only by the ablation benchmark.
    swarming: bool = True
    rebirth: bool = True
    annealing: bool = True  # Without it, a run still repairs and polishes its position.


@dataclass(frozen=True)
class ShortSearchSettings:
    """How tiers are searched that are too small for a swarm.

    Soft prices keep every lot on an efficient machine, which leaves room for the tiers to come.
    """

    cold: float = 0.01
    firm: float = 1e-3
    hard: float = 1.0
    price_share: float = 0.2  # of the relaxation's: low enough to deter no line worth making


@dataclass(frozen=True)
class SearchSettings:
    annealing: AnnealingSettings = field(default_factory=AnnealingSettings)
    swarm: SwarmSettings = field(default_factory=SwarmSettings)
    short: ShortSearchSettings = field(default_factory=ShortSearchSettings)


TUNED = SearchSettings()
