import random
from collections import Counter
from itertools import count, product

from pmd.model.placing import Allowance, Option, Work, competing, place
from tests.brute_force import splits


def steps_of(*steps):
    """Each step is its lots, and the usage of a lot by resource."""
    numbers = count()
    return [
        Work(lots, tuple(sorted(Option(use, key, next(numbers)) for key, use in uses.items())))
        for lots, uses in steps
    ]


def is_within(placement, free):
    load = Counter()
    for option, lots in placement:
        load[option.resource] += lots * option.usage
    return all(load[resource] <= free[resource] for resource in load)


def runs_every_lot(placement, steps):
    return all(
        sum(lots for option, lots in placement if option in work.options) == work.lots
        for work in steps
    )


def any_split_fits(steps, free):
    options = [option for work in steps for option in work.options]
    return any(
        is_within(zip(options, sum(shares, ()), strict=True), free)
        for shares in product(*(splits(work.lots, len(work.options)) for work in steps))
    )


def test_a_placement_is_found_exactly_when_there_is_one():
    rng, outcomes = random.Random(1), Counter()
    for _ in range(600):
        steps = steps_of(
            *(
                (rng.randint(1, 3), {key: rng.randint(0, 5) for key in rng.sample(range(3), 2)})
                for _ in range(rng.randint(2, 4))
            )
        )
        free = [rng.randint(2, 8) for _ in range(3)]
        placement = place(steps, free, Allowance())
        assert (placement is not None) == any_split_fits(steps, free), (steps, free)
        if placement is not None:
            assert is_within(placement, free) and runs_every_lot(placement, steps)
        outcomes[placement is not None, place(steps, free, Allowance(), nodes=1) is not None] += 1
    assert min(outcomes[True, True], outcomes[True, False], outcomes[False, False]) > 10


def test_millions_of_lots_are_placed_where_the_greedy_pass_fails():
    steps = steps_of((3_000_000, {0: 1, 1: 2}), (3_000_000, {0: 1, 2: 1}))
    free = [3_000_000, 4_000_002, 1_000_001]
    assert place(steps, free, Allowance(), nodes=1) is None
    placement = place(steps, free, Allowance())
    assert is_within(placement, free) and runs_every_lot(placement, steps)


def test_steps_compete_through_the_steps_between_them():
    a, b, apart, between = steps_of((1, {0: 1}), (1, {1: 1}), (1, {2: 1}), (1, {0: 1, 1: 1}))
    groups = competing([a, b, apart, between])
    assert sorted(map(set, groups), key=len) == [{apart}, {a, b, between}]


def test_a_spent_allowance_leaves_only_the_greedy_pass():
    steps = steps_of((3, {0: 1, 1: 2}), (3, {0: 1, 2: 1}))
    assert place(steps, [3, 4, 1], Allowance()) is not None
    for spent in Allowance(options=0), Allowance(deadline=0):
        assert place(steps, [3, 4, 1], spent) is None
        assert place(steps, [6, 0, 0], spent) is not None
