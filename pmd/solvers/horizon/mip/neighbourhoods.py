"""The items and days that one step of fix-and-optimise sets free."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pmd.model import Problem
from pmd.model.arrays import Counts

SHORTEST_WINDOW = 3


class Neighbourhoods:
    """Each kind picks items. The days are then as many in a row as make up the size."""

    def __init__(self, problem: Problem, is_decided: NDArray[np.bool_], seed: int) -> None:
        self._problem, self._random = problem, np.random.default_rng(seed)
        self._items = np.flatnonzero(is_decided.any(axis=1))
        self._is_decided = is_decided
        self.kinds: list[Callable[[int], Counts]] = [self._everything, self._some_items]
        if np.isin(problem.bom_component, self._items).any():
            self.kinds += [self._one_bill, self._linked_items]
        if len(np.unique(problem.option_machine)) > 1:
            self.kinds.append(self._one_machine)

    def pick(self, kind: int, size: float) -> NDArray[np.bool_]:
        """Marks the items and days to set free. About `size` have something to decide."""
        days = self._problem.days
        items = self.kinds[kind](int(size))
        items = items[self._is_decided[items].any(axis=1)][: max(2, int(size) // SHORTEST_WINDOW)]
        a_day = self._is_decided[items].sum() / days
        length = min(days, max(SHORTEST_WINDOW, round(size / max(a_day, 1e-9))))
        first = np.clip(
            self._random.integers(-length // 3, days - 2 * length // 3 + 1), 0, days - length
        )
        is_free = np.zeros(self._is_decided.shape, np.bool_)
        is_free[items, first : first + length] = True
        return is_free

    def _count(self, size: int) -> int:
        """How many items to take, so that the window is anything from a few days to all."""
        days = self._problem.days
        return max(2, round(size / self._random.uniform(min(days, 8), days)))

    def _everything(self, size: int) -> Counts:
        return self._random.permutation(self._items)

    def _some_items(self, size: int) -> Counts:
        return self._everything(size)[: self._count(size)]

    def _one_machine(self, size: int) -> Counts:
        problem = self._problem
        machine = self._random.choice(problem.option_machine)
        return self._random.permutation(
            np.unique(problem.option_item[problem.option_machine == machine])
        )

    def _one_bill(self, size: int) -> Counts:
        """An item, with all that it goes into or is made of."""
        problem, item = self._problem, self._random.choice(self._items)
        found = [item]
        for source, target in (
            (problem.bom_parent, problem.bom_component),
            (problem.bom_component, problem.bom_parent),
        ):
            reached = np.array([item])
            while len(reached := np.unique(target[np.isin(source, reached)])):
                found += self._random.permutation(reached).tolist()
        return np.array(list(dict.fromkeys(found)))

    def _linked_items(self, size: int) -> Counts:
        """Grown from one item along the bills, and elsewhere once they are used up."""
        problem, found = self._problem, [self._random.choice(self._items)]
        for _ in range(min(self._count(size) + 1, len(self._items)) - 1):
            parents = problem.bom_parent[np.isin(problem.bom_component, found)]
            components = problem.bom_component[np.isin(problem.bom_parent, found)]
            others = np.setdiff1d(self._items, found)
            linked = np.intersect1d(others, np.append(parents, components))
            found.append(self._random.choice(linked if len(linked) else others))
        return np.array(found)
