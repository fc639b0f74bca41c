"""The best value of a tiny shop, by trying every set of work orders, machine and order of work."""

import random
from itertools import permutations, product

from tests.timetable.shops import at

DAYS, HOURS = 3, range(8, 16)


def tiny_shop(seed):
    """Three pieces in all, of two items that have two steps each. Times are whole hours."""
    rng = random.Random(seed)
    routes = {
        item: [
            {
                machine: (rng.randint(0, 2), rng.randint(2, 6))
                for machine in rng.sample(["M1", "M2"], count)
            }
            for count in rng.choice([(1, 1), (2, 1), (1, 2)])
        ]
        for item in "AB"
    }
    lines = [
        ("A", 2, rng.randint(0, 1), rng.randint(3, 30)),
        ("B", 1, rng.randint(0, 1), rng.randint(3, 30)),
    ]
    return routes, lines, rng.randint(0, 9)


def tables_of(routes, lines, setup_cost):
    routings = [
        f"{item},{step},{machine},{60 * setup},{60 * run},{setup_cost}"
        for item, route in routes.items()
        for step, options in enumerate(route, 1)
        for machine, (setup, run) in options.items()
    ]
    orders = [
        f"SO-{item},{item},{units},{at(due, 0).date()},{cost}" for item, units, due, cost in lines
    ]
    return {
        "routings": "\n".join(
            ["item,step,machine,setup_minutes,minutes_per_lot,setup_cost", *routings]
        ),
        "orders": "\n".join(["order_id,product,quantity,due,late_cost", *orders]),
    }


def best_value(routes, lines, setup_cost, margins={"A": 100, "B": 50}):  # noqa: B006
    """In working hours, which both machines share, so that a day is `len(HOURS)` of them."""
    best, terms = 0, {item: (due, cost) for item, _, due, cost in lines}
    for sizes_of_a, sizes_of_b in product([(), (1,), (2,), (1, 1)], [(), (1,)]):
        orders = [("A", x) for x in sizes_of_a] + [("B", x) for x in sizes_of_b]
        turns = set(permutations([*range(len(orders))] * 2))
        choices = product(*(options for item, _ in orders for options in routes[item]))
        for machines, turn in product(choices, turns):
            free, last, ready, done = {"M1": 0, "M2": 0}, {}, [0] * len(orders), [0] * len(orders)
            value = 0
            for order in turn:
                (item, lots), step = orders[order], done[order]
                machine = machines[2 * order + step]
                setup, run = routes[item][step][machine]
                changes = last.get(machine) != (item, step)
                value -= setup_cost * changes
                ready[order] = free[machine] = (
                    max(free[machine] + setup * changes, ready[order]) + lots * run
                )
                last[machine], done[order] = (item, step), step + 1
            for (item, lots), end in zip(orders, ready, strict=True):
                day, (due, cost) = (end - 1) // len(HOURS), terms[item]
                value += lots * (margins[item] - cost * max(0, day - due)) * (day < DAYS)
            best = max(best, value)
    return best
