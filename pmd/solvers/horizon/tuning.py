"""Every setting of the horizon's search. `python -m benchmarks tune` tunes them again."""

from dataclasses import dataclass, field


def _at_most(default: float, most: float) -> float:
    return field(default=default, metadata={"most": most})


@dataclass(frozen=True)
class Tuning:
    """Money is counted in *units*, the cost of a typical run, so that it suits any plant.

    A *chunk* is what a typical move adds to a machine's day, or takes from an item's stock.
    """

    first_run_work: float = 2500
    """For each choice that a plan has. A short first run gives an early plan, and prices."""
    first_run_share: float = 0.12
    longest_run_work: float = 1e5
    """Time beyond this goes to further generations."""
    piece_share: float = 1.0
    """Of the later runs, in which a particle takes a piece of another's plan,"""
    reheat_from: float = _at_most(0.2, 0.8)
    """and where those runs start."""
    patience: float = 3
    """Generations without a gain, after which a particle is reborn."""

    least_unit: float = 0.36
    """As a share of what a day's lateness costs an average line."""
    setup_unit: float = 1.0
    """The same as a share of an average setup's cost, where setups have one."""
    on_time_bonus: float = 0.85
    """For each line complete on time, in days' lateness, so that a shortage falls on few lines."""
    least_bonus_share: float = _at_most(0.35, 1.0)
    """Of that, where machine time is free: few lines are late there, so the bonus buys little."""
    crowded_price: float = 5.0
    """In least units: the price of a chunk of machine time from which the bonus is whole."""

    walls_from: float = _at_most(0.52, 0.8)
    """The share of a run after which walls rise at overloaded limits,"""
    hard_from: float = _at_most(0.9, 0.99)
    """and after which no overload is allowed."""
    hot: float = 0.063
    """The temperature at the start of a run,"""
    cold: float = 0.02
    """when the walls begin to rise,"""
    frozen: float = 0.01
    """and at the end."""
    soft: float = 0.019
    """What a chunk of overload adds to the price of a chunk, at the same three moments."""
    firm: float = 0.1
    hard: float = 0.3
    relative_stiffness: float = 0.12
    """It grows by this share of the chunk's price."""

    price_updates: float = 500
    price_step: float = 0.023
    """How far a price follows its load at each update,"""
    late_price_step: float = 0.01
    """and once there are walls,"""
    slack: float = 0.02
    """when it aims to leave this many chunks of a machine's day free."""
    haste_growth: float = 1.2
    """The step grows so while a load stays on one side of its limit,"""
    machine_haste: float = 1.0
    """up to this factor for a machine's day,"""
    day_haste: float = 4.0
    """for a group's day,"""
    group_haste: float = 25.0
    """for a group,"""
    stock_haste: float = 20.0
    """and for an item's stock."""
    day_step: float = 1.0
    """Factors on the step, for the last three."""
    group_step: float = 2.0
    stock_step: float = 1.0
    price_fading: float = 5.0
    """The e-foldings by which prices fall once no overload is allowed."""

    first_wall: float = 0.1
    """What a chunk of overload costs when the walls begin."""
    packed_wall: float = 0.4
    """The same around a packed plan, in average lines' margins."""
    packed_stock_wall: float = 30.0
    """A factor on that for stock, whose overloads are harder to end."""
    wall_growth: float = 12.5
    """The e-foldings of a wall that stays overloaded all the way."""
    common_wall_growth: float = 0.43
    """Of all walls, as a share of that rate."""
    relative_wall: float = 0.4
    """The share of a resource's own price that its wall starts from."""
    footing: float = 0.1
    """In chunks: what any overload counts for, on top of its size."""
    wall_decay: float = 0.1
    """Of a wall that is not, as a share of that rate."""
    focus: float = 0.26
    """The share of moves that are aimed at overloads, once there are walls."""

    # How often each move is picked, and how it is shaped.
    line_share: float = 0.29
    swap_share: float = 0.15
    complete_share: float = 0.06
    split_share: float = 0.38
    machine_share: float = 0.32
    dissolve_share: float = 0.025
    drop_share: float = 0.004
    whole_run_share: float = 0.5
    merge_share: float = 0.62
    shift_days: float = 5.0
    blind_share: float = 0.12
    """Of moves that ignore their estimate, and count on others to mend them."""
    wander: float = 0.35
    """The chance of going on to another item and line after a move."""
    relief_machine_share: float = 0.45
    relief_drop_share: float = 0.07
    mending_moves: float = 8.0
    """That may follow a move which only the walls turn down."""
    mending_drops: float = 0.2

    look_back: float = 8.0
    """Working days that are compared for a lot."""
    choice_noise: float = 1.8
    """On their costs, as a factor on the temperature."""
    price_doubt: float = 0.2
    """A shipment is not tried if it loses more than this share of its estimated cost,"""
    unit_doubt: float = 0.6
    """and this many units."""
    unfiltered_share: float = 0.02
    greedy_price: float = 0.5
    """Of a chunk of any machine's time, in the greedy pass."""
    fill_parts: float = 4.0
    """Ever smaller parts of a line that the greedy pass tries."""
