"""Many quantities of one item priced at once, in loops that the compiler turns into vectors."""

import numpy as np

from pmd.solvers.one_day.local_search.kernel.records import WINDOW, Record, State
from pmd.solvers.runtime.jit import inlined

_CHANGE, _BUILT, _GAIN = 0, WINDOW, 2 * WINDOW  # the rows of `State.window`


@inlined
def best_in_window(state: State, item: Record, first: float, spacing: float) -> tuple[float, float]:
    """The best of the changes `first`, `first + spacing` and so on, and roughly what it gains.

    Single precision is enough, since the change is only proposed.
    """
    window, product, single = state.window, state.products[item.product], np.float32
    lowest, highest = single(-item.units), single(item.most - item.units)
    under_minimum = single(item.minimum - item.units)
    unstocked = single(min(0.0, product.unstocked))
    unbuilt = single(-max(0.0, product.unstocked))
    for place in range(WINDOW):
        change = min(highest, single(first) + single(place) * single(spacing))
        change = lowest if change < under_minimum else change
        window[_CHANGE + place] = change
        window[_BUILT + place] = max(unbuilt, change + unstocked)
        window[_GAIN + place] = single(-np.inf) if change == 0 else single(0)

    start = -item.units
    for index in range(item.first_slice, item.end_slice):
        end = start + state.slices[index].quantity
        low, high, margin = single(start), single(end), single(state.slices[index].margin)
        present = min(high, max(low, single(0)))
        for place in range(WINDOW):
            window[_GAIN + place] += margin * (
                min(high, max(low, window[_CHANGE + place])) - present
            )
        start = end

    for entry in range(product.first_entry, product.end_entry):
        part = state.parts[state.bom[entry].part]
        spare = single((part.short - 0.5) * part.per_lot - part.made)
        per_unit = single(state.bom[entry].quantity * part.per_lot)
        fewest, cost = single(-part.made), single(part.cost)
        for place in range(WINDOW):
            lots = np.ceil(spare + per_unit * window[_BUILT + place])
            window[_GAIN + place] -= cost * max(fewest, lots)

    best = 0
    for place in range(WINDOW):
        if window[_GAIN + place] > window[_GAIN + best]:
            best = place
    entries = product.end_entry - product.first_entry + item.end_slice - item.first_slice
    state.tally[0].work += 16 + 2 * entries
    return min(item.most - item.units, first + best * spacing), float(window[_GAIN + best])
