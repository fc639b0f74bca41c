"""Pins that the timetable could not keep."""

from collections.abc import Iterator

import numpy as np

from pmd.domain.errors import InputError, Issue
from pmd.model.clock import NEVER
from pmd.model.timetable import Timetable
from pmd.translate import Translation


def missed_pins(translation: Translation, timetable: Timetable) -> Iterator[Issue]:
    """One that another pin is in the way of is refused. Any other is dropped with a warning."""
    clock, operations, firm = (
        translation.problem.on_the_clock,
        timetable.operations,
        translation.firm,
    )
    assert firm is not None
    own, number = timetable.firm_operations(clock)
    is_timed = clock.firm_operations.pinned_at[number] >= 0
    own, number = own[is_timed], number[is_timed]
    at, option, order = (
        clock.firm_operations.pinned_at[number],
        operations.option[own],
        timetable.operation_order[own],
    )
    starts, ends, machine = (
        operations.starts[own],
        operations.ends[own],
        clock.option_machine[option],
    )
    needs = [set(clock.needs.resource[slice(*clock.needs.start[x : x + 2])]) for x in option]
    errors = []
    for pin in np.flatnonzero(starts > at).tolist():
        file, row = firm.sources[number[pin]] or ("", None)
        step = translation.steps["step"].iloc[option[pin]]
        what = f"step {step} of {timetable.orders.name[order[pin]]}"
        shares = np.array([bool(needs[pin] & x) for x in needs]) | (
            (machine == machine[pin]) & (machine >= 0)
        )
        overlaps = (
            shares
            & (starts <= starts[pin])
            & (ends + operations.starts[own[pin]] - operations.setup_at[own[pin]] > at[pin])
        )
        others = np.flatnonzero(
            (overlaps | ((order == order[pin]) & (own < own[pin]))) & (own != own[pin])
        )
        if len(others):
            other_file, other_row = firm.sources[number[others[at[others].argmax()]]] or ("", None)
            message = (
                f"the pin on {what} cannot hold together with the one in {other_file}, "
                f"row {other_row}; move or remove one of them"
            )
            errors.append(Issue("error", file, message, row))
        else:
            then = np.datetime64(translation.plant.day, "s") + starts[pin]
            when = (
                f"before {str(then).replace('T', ' ')}"
                if starts[pin] < NEVER
                else "within the horizon"
            )
            yield Issue(
                "warning", file, f"the pin on {what} is dropped: it cannot start {when}", row
            )
    if errors:
        raise InputError(errors)
