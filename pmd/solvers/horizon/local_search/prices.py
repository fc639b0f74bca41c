"""What a piece costs at the resources' current prices, worked out from the bought items up."""

import numpy as np

from pmd.solvers.horizon.local_search.changes import holds_on
from pmd.solvers.horizon.local_search.records import State
from pmd.solvers.runtime.jit import inlined, kernel


@inlined
def _machine_price(state: State, index: int, day: int) -> float:
    """The price of one lot of a typical run, on the cheapest machines."""
    item, days, total = state.items[index], state.totals[0].days, 0.0
    for step in range(item.first_step, item.end_step):
        least = np.inf if holds_on(state.steps[step], day) else 0.0
        for number in range(state.steps[step].first_option, state.steps[step].end_option):
            option = state.options[number]
            resource = state.resources[option.machine * days + day]
            if option.setup_minutes + option.minutes <= resource.capacity and holds_on(option, day):
                setup = option.setup_cost + resource.price * option.setup_minutes
                least = min(least, resource.price * option.minutes + setup / item.run_lots)
        total += least
    return total


@kernel
def price_pieces(state: State) -> None:
    days = state.totals[0].days
    for index in range(state.items.size - 1, -1, -1):
        item, row = state.items[index], index * days
        for day in range(days):
            state.component_price[row + day] = state.piece_price[row + day] = 0.0
        for position in range(item.first_component, item.end_component):
            link = state.components[position]
            for day in range(link.first_day, link.end_day):
                price = link.per_lot * state.piece_price[link.item * days + day]
                state.component_price[row + day] += price
        if item.is_made and item.open_day < days:
            price = np.inf
            for day in range(item.open_day, days):
                built = day - item.lead_days
                lot = state.component_price[row + built] + _machine_price(state, index, built)
                price = min(price + item.holding_cost, lot / item.lot)
                state.piece_price[row + day] = price
            for day in range(item.open_day):
                state.piece_price[row + day] = state.piece_price[row + item.open_day]
        for checkpoint in range(item.first_checkpoint, item.end_checkpoint):
            resource = state.resources[checkpoint]
            for day in range(resource.day + 1):
                state.piece_price[row + day] += resource.price
