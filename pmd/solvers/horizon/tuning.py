"""The settings of the swarm by days, which `python -m benchmarks tune horizon` tunes."""

from dataclasses import dataclass, field


def _at_most(default: float, most: float) -> float:
    return field(default=default, metadata={"most": most})


@dataclass(frozen=True)
class Tuning:
    """Money is counted in *units*, the cost of a typical run, so that it suits any plant.

    A *chunk* is what a typical move adds to a machine's day, or takes from an item's stock.
    """

    first_run_work: float = 2500
    """Work for each choice that a plan has. A short first run gives an early plan, and prices."""
    first_run_share: float = 0.12
    longest_run_work: float = 1e5
    """Time beyond this goes to further generations."""
    piece_share: float = 1.0
    """The share of later runs before which a particle takes a piece of another's plan."""
    reheat_from: float = _at_most(0.2, 0.8)
    """How far into the cooling those runs start."""
    patience: float = 3
    """Generations without a gain, after which a particle is reborn."""

    least_unit: float = 0.36
    """The least unit, as a share of what a day's lateness costs an average line."""
    setup_unit: float = 1.0
    """The least unit as a share of an average setup's cost, where setups have one."""
    on_time_bonus: float = 0.85
    """What a line earns for being complete on time, in days' lateness."""
    least_bonus_share: float = _at_most(0.35, 1.0)
    """The share of that bonus where machine time is free, and few lines are late."""
    crowded_price: float = 5.0
    """The price of a chunk of machine time, in least units, from which the bonus is whole."""

    walls_from: float = _at_most(0.52, 0.8)
    """The share of a run after which walls rise at overloaded limits."""
    hard_from: float = _at_most(0.9, 0.99)
    """The share of a run after which no overload is allowed."""
    hot: float = 0.063
    """The temperature at the start of a run."""
    cold: float = 0.02
    """The temperature when the walls begin to rise."""
    frozen: float = 0.01
    """The temperature at the end of a run."""
    soft: float = 0.019
    """Stiffness, at the same three moments: what a chunk of overload adds to a chunk's price."""
    firm: float = 0.1
    hard: float = 0.3
    relative_stiffness: float = 0.12
    """Stiffness grows by this share of the chunk's price."""

    price_updates: float = 500
    price_step: float = 0.023
    """How far a price follows its load at each update."""
    late_price_step: float = 0.01
    """The price step once there are walls."""
    slack: float = 0.02
    """The chunks of a machine's day that prices aim to leave free, once there are walls."""
    haste_growth: float = 1.2
    """The factor by which the step grows while a load stays on one side of its limit."""
    machine_haste: float = 1.0
    """The most that the step grows for a machine's day."""
    day_haste: float = 4.0
    """The most that it grows for one day of a group of machines."""
    group_haste: float = 25.0
    """The most that it grows for a group over all days."""
    stock_haste: float = 20.0
    """The most that it grows for an item's stock."""
    day_step: float = 1.0
    """This and the next two are factors on the step: for a group's day, a group, and stock."""
    group_step: float = 2.0
    stock_step: float = 1.0
    price_fading: float = 5.0
    """The e-foldings by which prices fall once no overload is allowed."""

    first_wall: float = 0.1
    """What a chunk of overload costs when the walls begin."""
    packed_wall: float = 0.4
    """The first wall around a packed plan, in average lines' margins."""
    packed_stock_wall: float = 30.0
    """A factor on that wall for stock, whose overloads are harder to end."""
    wall_growth: float = 12.5
    """The e-foldings of a wall that stays overloaded all the way."""
    common_wall_growth: float = 0.43
    """How fast every wall grows, as a share of `wall_growth`."""
    relative_wall: float = 0.4
    """The share of a resource's own price that its wall starts from."""
    footing: float = 0.1
    """The chunks that any overload counts for, on top of its size."""
    wall_decay: float = 0.1
    """How fast a wall falls where there is no overload, as a share of `wall_growth`."""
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
    """The share of moves that ignore their estimate, and count on others to mend them."""
    wander: float = 0.35
    """The chance of going on to another item and line after a move."""
    relief_machine_share: float = 0.45
    relief_drop_share: float = 0.07
    mending_moves: float = 8.0
    """How many moves may follow one that only the walls turn down."""
    mending_drops: float = 0.2

    look_back: float = 8.0
    """Working days that are compared for a lot."""
    choice_noise: float = 1.8
    """The noise on those days' costs, as a factor on the temperature."""
    price_doubt: float = 0.2
    """A shipment is not tried if it loses more than this share of its estimated cost."""
    unit_doubt: float = 0.6
    """The units of loss that are allowed on top of `price_doubt`."""
    unfiltered_share: float = 0.02
    greedy_price: float = 0.5
    """The price of a chunk of any machine's time in the greedy pass."""
    fill_parts: float = 4.0
    """How many ever smaller parts of a line the greedy pass tries."""
