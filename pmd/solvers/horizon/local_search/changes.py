"""The smallest changes to a plan. Each keeps the totals, and is entered in the journal."""

from pmd.solvers.horizon.local_search.records import NOBODY, Record, State
from pmd.solvers.runtime.jit import inlined, kernel

STOCK, LOTS, BUILDS, SHIPMENT = range(4)


@inlined
def holds_on(record: Record, day: int) -> bool:
    """Whether a link, a step or an option is valid for a lot that starts on that day."""
    return bool(record.first_day <= day < record.end_day)


@inlined
def charge_for(resource: Record, added: float) -> float:
    """What the search pays for more load, walls apart."""
    before = max(0.0, resource.excess + resource.reach)
    after = max(0.0, resource.excess + added + resource.reach)
    return float(0.5 * resource.stiffness * (after - before) * (after + before))


@inlined
def wall_for(resource: Record, added: float) -> float:
    before, after = resource.excess, resource.excess + added
    before = before + resource.footing if before > 0 else 0.0
    after = after + resource.footing if after > 0 else 0.0
    return float(resource.wall * (after - before))


@inlined
def _load(state: State, index: int, added: float) -> None:
    totals, resource = state.totals[0], state.resources[index]
    totals.gain -= charge_for(resource, added)
    was_over = resource.excess > 0
    if was_over or resource.excess + added > 0:
        totals.wall_cost += wall_for(resource, added)
        if not was_over:
            resource.position = totals.overloaded_count
            state.overloaded[totals.overloaded_count] = index
            totals.overloaded_count += 1
        elif resource.excess + added <= 0:
            totals.overloaded_count -= 1
            last = state.overloaded[totals.overloaded_count]
            state.overloaded[resource.position] = last
            state.resources[last].position = resource.position
    resource.excess += added


@inlined
def _earn(totals: Record, money: float) -> None:
    totals.value += money
    totals.gain += money


@inlined
def _apply_stock(state: State, index: int, first_day: int, end_day: int, amount: float) -> None:
    totals, item, stock = state.totals[0], state.items[index], state.stock
    row = index * totals.days
    for cell in range(row + first_day, row + end_day):
        stock[cell] += amount
    if first_day < item.open_day:
        for checkpoint in range(item.first_checkpoint, item.end_checkpoint):
            if first_day <= state.resources[checkpoint].day < end_day:
                _load(state, checkpoint, -amount)
    if item.holding_cost == 0:
        return
    more = amount * (end_day - first_day)
    if not item.is_made:
        bought, more = 0.0, -item.held
        for day in range(totals.days):
            if day >= item.open_day:
                bought = max(bought, -stock[row + day])
            more += stock[row + day] + bought
        item.held += more
    _earn(totals, -item.holding_cost * more)


@inlined
def straying_cost(state: State, option: int, day: int, count: float) -> float:
    """What a replan pays for `count` more lots. It is negative on the way back to the anchor."""
    totals = state.totals[0]
    if totals.change_cost == 0:
        return 0.0
    cell = option * totals.days + day
    missing = state.anchor_lots[cell] - state.lots[cell]
    if day == 0:
        return float(totals.change_cost * (abs(missing - count) - abs(missing)))
    return float(totals.later_change_cost * (max(0.0, missing - count) - max(0.0, missing)))


@inlined
def _apply_lots(state: State, index: int, day: int, count: float) -> None:
    totals, option = state.totals[0], state.options[index]
    cell = index * totals.days + day
    setups = int(state.lots[cell] + count > 0) - int(state.lots[cell] > 0)
    totals.gain -= straying_cost(state, index, day, count)
    state.lots[cell] += count
    _earn(totals, -setups * option.setup_cost)
    minutes = count * option.minutes + setups * option.setup_minutes
    _load(state, option.machine * totals.days + day, minutes)


@inlined
def unit_earns(line: Record, day: int) -> float:
    return float(line.margin - line.late_cost * (day - line.first_day))


@inlined
def _apply_shipment(state: State, index: int, day: int, units: float) -> None:
    totals, line = state.totals[0], state.lines[index]
    row = index * totals.days
    state.shipments[row + day] += units
    line.shipped += units
    _earn(totals, units * unit_earns(line, day))

    on_time = state.shipments[row + line.first_day] if line.is_due else line.shipped
    credit = line.bonus if on_time == line.quantity else 0.0
    is_forbidden = False
    if line.minimum > 1 or line.has_promise:
        so_far, is_worse = 0.0, False
        for cell in range(row + line.first_day, row + totals.days):
            so_far += state.shipments[cell]
            is_forbidden |= 0 < so_far < line.minimum
            is_worse |= so_far < state.promised[cell]
        if is_worse and line.promise_cost > 1e300:
            is_forbidden = True
        elif is_worse:
            credit -= line.promise_cost
    totals.gain += credit - line.credit
    totals.forbidden_count += int(is_forbidden) - line.is_forbidden
    line.credit, line.is_forbidden = credit, int(is_forbidden)


@inlined
def _record(state: State, kind: int, index: int, day: int, end_day: int, amount: float) -> None:
    totals = state.totals[0]
    change = state.journal[totals.journal_length]
    change.kind, change.index, change.amount = kind, index, amount
    change.first_day, change.end_day = day, end_day
    totals.journal_length += 1


@inlined
def has_journal_room(state: State) -> bool:
    """The other half takes the changes between two such questions."""
    return bool(2 * state.totals[0].journal_length < state.journal.size)


@inlined
def enqueue(state: State, index: int) -> None:
    """Have a made item netted before the move ends."""
    totals, item = state.totals[0], state.items[index]
    if item.is_made and not item.is_queued:
        item.is_queued, item.next_queued = 1, state.queue[item.level]
        state.queue[item.level] = index
        totals.first_level = min(totals.first_level, item.level)


@inlined
def dequeue(state: State) -> int:
    """Parents come before their components."""
    totals = state.totals[0]
    while totals.first_level < totals.level_count:
        index = state.queue[totals.first_level]
        if index != NOBODY:
            state.queue[totals.first_level] = state.items[index].next_queued
            state.items[index].is_queued = 0
            return int(index)
        totals.first_level += 1
    return NOBODY


@inlined
def move_demand(state: State, index: int, source: int, target: int, pieces: float) -> None:
    """Draw pieces on another day. Below 0, they arrive on another day."""
    first_day, end_day = min(source, target), max(source, target)
    amount = pieces if source < target else -pieces
    _apply_stock(state, index, first_day, end_day, amount)
    _record(state, STOCK, index, first_day, end_day, amount)
    if pieces > 0:
        enqueue(state, index)
        if source < target < state.totals[0].days:
            state.items[index].freed_day = min(state.items[index].freed_day, source)


@inlined
def change_lots(state: State, option: int, day: int, count: float) -> None:
    _apply_lots(state, option, day, count)
    _record(state, LOTS, option, day, 0, count)


@kernel
def move_builds(state: State, index: int, source: int, target: int, count: float) -> None:
    """Their pieces and components follow, and their machines are for the caller to change."""
    totals, item = state.totals[0], state.items[index]
    days = totals.days
    for day, change in ((source, -count), (target, count)):
        if day < days:
            state.builds[index * days + day] += change
            _record(state, BUILDS, index, day, 0, change)
    arrived, arrives = min(days, source + item.lead_days), min(days, target + item.lead_days)
    move_demand(state, index, arrived, arrives, -count * item.lot)
    for position in range(item.first_component, item.end_component):
        link = state.components[position]
        drawn = source if holds_on(link, source) else days
        draws = target if holds_on(link, target) else days
        if drawn != draws:
            move_demand(state, link.item, drawn, draws, count * link.per_lot)
    totals.work += 10 + 4 * (item.end_component - item.first_component)


@kernel
def move_units(state: State, index: int, source: int, target: int, units: float) -> None:
    totals, line = state.totals[0], state.lines[index]
    if units > 0:
        target = int(state.ship_day[target])
    for day, change in ((source, -units), (target, units)):
        if day < totals.days:
            _apply_shipment(state, index, day, change)
            _record(state, SHIPMENT, index, day, 0, change)
    move_demand(state, line.item, source, target, units * state.items[line.item].unit)
    totals.work += 10


@kernel
def undo(state: State, journal_length: int) -> None:
    """Go back to where the journal had this length, when nothing waited to be netted."""
    totals = state.totals[0]
    index = dequeue(state)
    while index != NOBODY:
        state.items[index].freed_day = totals.days
        index = dequeue(state)
    totals.work += 2 * (totals.journal_length - journal_length)
    while totals.journal_length > journal_length:
        totals.journal_length -= 1
        change = state.journal[totals.journal_length]
        if change.kind == STOCK:
            _apply_stock(state, change.index, change.first_day, change.end_day, -change.amount)
        elif change.kind == LOTS:
            _apply_lots(state, change.index, change.first_day, -change.amount)
        elif change.kind == BUILDS:
            state.builds[change.index * totals.days + change.first_day] -= change.amount
        else:
            _apply_shipment(state, change.index, change.first_day, -change.amount)


@inlined
def begin_move(totals: Record) -> None:
    """Whatever the journal holds is accepted."""
    totals.journal_length = 0
    totals.gain = totals.wall_cost = 0.0


@inlined
def net_gain(totals: Record) -> float:
    """What the move has gained so far, less what it pays at walls."""
    if not totals.is_hard:
        return float(totals.gain - totals.wall_cost)
    return float(totals.gain) if totals.overloaded_count == 0 else -1e300
