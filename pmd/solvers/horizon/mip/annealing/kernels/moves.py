"""Moves: an item's setups are made, dropped or shifted, often with those along its bill."""

from pmd.solvers.horizon.mip.annealing.kernels.choices import Choices, is_set_up, set_up
from pmd.solvers.horizon.mip.annealing.kernels.simplex import set_bounds
from pmd.solvers.horizon.mip.annealing.kernels.tableau import Tableau
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import any_size, between, uniform

NO_DAY = -(2**20)
FURTHEST_SHIFT = 5
MOST_RELATIVES = 12


@kernel
def runs_on(t: Tableau, c: Choices, item: int, day: int) -> bool:
    if 0 <= day < c.days:
        for option in range(
            c.option_start[c.step_start[item]], c.option_start[c.step_start[item + 1]]
        ):
            if is_set_up(t, c, option, day):
                return True
    return False


@kernel
def nearest_run(t: Tableau, c: Choices, item: int, day: int, direction: int) -> int:
    """The item's next day with a setup in that direction, or the first day outside the horizon."""
    day += direction
    while 0 <= day < c.days and not runs_on(t, c, item, day):
        day += direction
    return day


@kernel
def shift_run(t: Tableau, c: Choices, item: int, source: int, target: int) -> bool:
    """Drop the item's setups on one day, and see that each step has one on another.

    A day outside the horizon is skipped. A step mostly keeps its machine.
    """
    random, fits = t.counters[0], True
    for step in range(c.step_start[item], c.step_start[item + 1]):
        first, end = c.option_start[step], c.option_start[step + 1]
        chosen, is_there = between(random, first, end), False
        for option in range(first, end):
            if 0 <= source < c.days and is_set_up(t, c, option, source):
                fits &= set_up(t, c, option, source, 0)
                chosen = option if uniform(random) < 0.7 else chosen
            is_there |= 0 <= target < c.days and is_set_up(t, c, option, target)
        if 0 <= target < c.days and not is_there:
            fits &= set_up(t, c, chosen, target, 1)
    return fits


@inlined
def _join(c: Choices, count: int, item: int, days_later: int) -> int:
    for index in range(count):
        if c.moved[index] == item:
            return count
    c.moved[count], c.moved_day[count] = item, days_later
    return count + 1


@kernel
def add_relatives(t: Tableau, c: Choices, index: int, count: int, down: float, up: float) -> int:
    """Add components and parents of the moved items from `index` on, and theirs in turn, with
    these chances. Returns the new count."""
    random, most = t.counters[0], count + MOST_RELATIVES
    while index < count < most:
        item, days_later = c.moved[index], c.moved_day[index]
        for row in range(c.bom_start[item], c.bom_start[item + 1]):
            if uniform(random) < down:
                component = c.bom_component[row]
                count = _join(c, count, component, days_later - c.lead_days[component])
        for row in range(c.use_start[item], c.use_start[item + 1]):
            if uniform(random) * (c.use_start[item + 1] - c.use_start[item]) < up:
                count = _join(c, count, c.use_parent[row], days_later + c.lead_days[item])
        index += 1
    return count


@kernel
def _shift_runs(t: Tableau, c: Choices, first: int, end: int, source: int, target: int) -> bool:
    """Shift the runs that these moved items have on the source day. With no source, add runs."""
    fits = True
    for index in range(first, end):
        item, later = c.moved[index], c.moved_day[index]
        if source == NO_DAY or runs_on(t, c, item, source + later):
            # A component of several parents may still be needed on the old day.
            is_shared = c.use_start[item + 1] - c.use_start[item] > 1
            stays = index > first and is_shared and uniform(t.counters[0]) < 0.5
            fits &= shift_run(t, c, item, NO_DAY if stays else source + later, target + later)
    return fits


@kernel
def change_setups(t: Tableau, c: Choices, item: int, day: int) -> tuple[int, int]:
    """Returns how many items moved, or 0 if the move is impossible, and the other day in it."""
    random = t.counters[0]
    source, target = NO_DAY, day
    if runs_on(t, c, item, day):
        distance = _either_way(t) * int(any_size(random, FURTHEST_SHIFT))
        source, target = day, NO_DAY if uniform(random) < 0.2 else day + distance
    other_day = source if target == NO_DAY else target
    down, up = 2 * uniform(random) - 0.4, 2 * uniform(random) - 0.6
    count = add_relatives(t, c, 0, 1, down, up)
    fits, extra = _shift_runs(t, c, 0, count, source, target), uniform(random)

    if extra < 0.3:
        # The neighbouring run closes the gap, gives way, or is merged.
        neighbour = nearest_run(t, c, item, other_day, _either_way(t))
        new_day = NO_DAY if extra < 0.06 else neighbour + _either_way(t)
        fits &= _shift_runs(t, c, 0, count, neighbour, new_day)
    first, end = c.option_start[c.step_start[item]], c.option_start[c.step_start[item + 1]]
    if 0.25 < extra < 0.65 and first < end:
        # Another item of the machine makes room, or takes what room is left.
        machine = c.option_machine[between(random, first, end)]
        for _ in range(4):
            entry = between(random, c.machine_start[machine], c.machine_start[machine + 1])
            rival = c.option_item[c.machine_option[entry]]
            if runs_on(t, c, rival, other_day) and _join(c, count, rival, 0) > count:
                own, count = count, add_relatives(t, c, count, count + 1, down, up)
                way = uniform(random)
                new_day = (
                    other_day + _either_way(t) if way < 0.35 or source == other_day else source
                )
                fits &= _shift_runs(t, c, own, count, other_day, NO_DAY if way > 0.9 else new_day)
                break
    return count if fits else 0, other_day


@inlined
def _either_way(t: Tableau) -> int:
    return 1 if uniform(t.counters[0]) < 0.5 else -1


@kernel
def rotate_days(t: Tableau, c: Choices, count: int, first_day: int, last_day: int) -> bool:
    """The moved items' runs of the first day go to the last, and those between one day back."""
    fits, step = True, 1 if last_day > first_day else -1
    for index in range(count):
        item = c.moved[index]
        for option in range(
            c.option_start[c.step_start[item]], c.option_start[c.step_start[item + 1]]
        ):
            carried = int(is_set_up(t, c, option, first_day))
            for day in range(first_day, last_day, step):
                fits &= set_up(t, c, option, day, int(is_set_up(t, c, option, day + step)))
            fits &= set_up(t, c, option, last_day, carried)
    return fits


@kernel
def change_machine(t: Tableau, c: Choices, item: int, day: int) -> bool:
    """One step of a run gains or loses a machine, or changes it."""
    random = t.counters[0]
    step = between(random, c.step_start[item], c.step_start[item + 1])
    first, end = c.option_start[step], c.option_start[step + 1]
    option, other = between(random, first, end), between(random, first, end)
    wanted = 0 if is_set_up(t, c, option, day) else 1
    fits = set_up(t, c, option, day, wanted)
    return fits and (other == option or set_up(t, c, other, day, 1 - wanted))


@kernel
def set_loose(t: Tableau, c: Choices, count: int, first_day: int, last_day: int) -> int:
    """Free the moved items' whole numbers from their run before these days to their run after.

    Returns how many columns are in `loose`, or -1.
    """
    loose = 0
    for index in range(count):
        item = c.moved[index]
        first, end = c.whole_start[item], c.whole_start[item + 1]
        if first == end:
            continue
        since = nearest_run(t, c, item, first_day + c.moved_day[index], -1)
        until = nearest_run(t, c, item, last_day + c.moved_day[index], 1)
        for entry in range(first, end):
            column = c.whole_column[entry]
            if since <= c.whole_day[entry] <= until and t.reals[t.ceiling + column] > 0:
                if not set_bounds(t, column, c.least[column], t.reals[t.ceiling + column]):
                    return -1
                c.loose[loose] = column
                loose += 1
    return loose
