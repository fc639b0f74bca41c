"""Lays a network out for each of the quicker searches, and runs one from a position."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pmd.model import Counts, Floats
from pmd.model.clock import DAY, NEVER, NOBODY
from pmd.solvers.timetable.kernel.network import LAST_STEP, MICROSECONDS, ROW, Network
from pmd.solvers.timetable.layout import grouped
from pmd.solvers.timetable.plain.makespan import graph, packing, tabu
from pmd.solvers.timetable.plain.structure import has_setups
from pmd.solvers.timetable.plain.tardiness import annealing
from pmd.solvers.timetable.tuning import Tuning

NODES_PER_SECOND = 1e8  # that one core times, roughly
_NO_TABLE = np.zeros(1, np.int64)
_COMPILING = "Compiling the search for plain shops."


class Position(NamedTuple):
    loss: float
    head: Floats  # each node's start
    choice: Counts


def warm_up(notify: Callable[[str], None] | None = None) -> None:
    tabu.search.load((_NO_TABLE, True, 0, 0), _COMPILING, notify)
    packing.make_ascending.load((np.zeros(1), np.zeros(1), _NO_TABLE), _COMPILING, notify)
    annealing.anneal.load((_NO_TABLE, True, 0, 0.0, 0.0), _COMPILING, notify)


def machine_nodes(net: Network) -> Counts:
    """By choice, numbered from 0. One with no machine gets its own."""
    machine = net.option_machine[net.choice_option].copy()
    machine[machine < 0] = len(net.machine_price) + np.arange(np.count_nonzero(machine < 0))
    return machine


def _ordered(net: Network, head: Counts) -> Floats:
    """Nodes that take no time share their heads, and keep their order by a hair."""
    return head + net.position[: len(head)] / (2 * len(head))


class TabuSearch:
    def __init__(self, net: Network, tuning: Tuning) -> None:
        self._net, self._tuning, self.size = net, tuning, len(net.sequence)

    def run(
        self, start: Position, moves: int, seed: int, is_stopping: Callable[[], bool]
    ) -> Position:
        """It goes on for as long as that many moves find something better."""
        net, count, machine = self._net, self.size, machine_nodes(self._net)
        arrays = {name: getattr(net, name) for name in graph.Graph._fields[:5]} | {
            "choice_machine": count + machine,
            "choice_run": net.choice_run,
            "release": net.release,
            "wait": net.option_wait[net.choice_option[start.choice]],
            "order": np.argsort(start.head, kind="stable"),
            "choice": start.choice.copy(),
            "tabu": np.zeros(tabu.TABU_SIZE, np.int64),
            "tally": np.zeros(1, graph.TALLY),
        }
        size = count + machine.max() + 1
        own = graph.Graph._make(
            arrays.get(x, np.zeros(size, np.int64)) for x in graph.Graph._fields
        )
        tally, table = own.tally[0], graph.GRAPH.table_of(own)
        tally["random_state"], tally["tenure"] = seed, self._tuning.tenure[len(machine) > count]
        at_once, is_new = int(0.02 * NODES_PER_SECOND / count) + 1, True
        while tabu.search(table, is_new, at_once, moves // 2) and not is_stopping():
            is_new = False
        return Position(
            tally["best"], _ordered(net, own.best_head[:count]), own.best_choice[:count]
        )


class Annealing:
    """A shipment that waits for one node alone is left out, and that node has its due time."""

    def __init__(self, net: Network, tuning: Tuning, unit_loss: float) -> None:
        self._net, self._tuning, self._unit_loss = net, tuning, unit_loss
        before = np.append(net.predecessor, 0)[net.predecessor_start[:-1]]
        is_folded = (
            (net.margin > 0) & (np.diff(net.predecessor_start) == 1) & (net.release <= net.due)
        )
        is_folded &= (np.diff(net.successor_start) == 0) & (
            np.diff(net.successor_start)[before] == 1
        )
        is_folded &= net.margin[before] == 0
        self._kept = kept = np.flatnonzero(~is_folded)
        self.size = count = len(kept)
        wait, own = net.option_wait[net.choice_option], np.arange(len(before))
        own[before[is_folded]] = np.flatnonzero(is_folded)
        number, later = (
            (~is_folded).cumsum() - 1,
            np.repeat(np.arange(len(own)), np.diff(net.predecessor_start)),
        )
        first, second = (number[x[~is_folded[later]]] for x in (net.predecessor, later))
        machine = np.unique(machine_nodes(net)[kept], return_inverse=True)[1]
        self.has_setups = has_setups(net)
        self._width = count + machine.max() + 1
        self._arrays = {
            "has_setups": int(has_setups(net)),
            "machine": count + machine,
            "run": net.choice_run[kept],
            "wait": wait[kept],
            "release": net.release[kept],
            "setup": self._setups(machine) if has_setups(net) else _NO_TABLE,
            "due": np.where(net.margin[own] > 0, net.due[own] - wait, NEVER)[kept],
            "late_cost": net.late_cost[own][kept] / DAY,
            "margin": net.margin[own][kept],
        }
        self._arrays["predecessor_start"], self._arrays["predecessor"] = grouped(
            second, first, count
        )
        self._arrays["successor_start"], self._arrays["successor"] = grouped(first, second, count)

    def run(
        self, start: Position, moves: int, seed: int, is_stopping: Callable[[], bool]
    ) -> Position:
        tuning, count = self._tuning, self.size
        order = np.argsort(start.head[self._kept], kind="stable")
        arrays = self._arrays | {
            "order": order,
            "kept_order": order.copy(),
            "position": np.argsort(order),
        }
        arrays |= {"previous": arrays["machine"].copy(), "tally": np.zeros(1, annealing.TALLY)}  # type: ignore[attr-defined]
        arrays |= {"lost": np.zeros(count), "trial_lost": np.zeros(count)}
        fields = annealing.Queue._fields
        own = annealing.Queue._make(arrays.get(x, np.zeros(self._width, np.int64)) for x in fields)
        own.tally[0]["random_state"], table = seed, annealing.QUEUE.table_of(own)
        hot, cold, blocks = tuning.setups_cooling if own.has_setups else tuning.tardiness_cooling
        hot *= 1 if math.isinf(start.loss) else tuning.reheating
        steps = 20 + int(moves * count / (0.02 * NODES_PER_SECOND))
        for step, temperature in enumerate(self._unit_loss * np.geomspace(hot, cold, steps)):
            annealing.anneal(table, step == 0, moves // steps + 1, temperature, blocks)
            if is_stopping():
                break
        head = np.full(len(start.head), NEVER)
        head[self._kept] = own.best_end[:count] - own.run
        return Position(own.tally[0]["best"], _ordered(self._net, head), start.choice)

    def setups(self) -> list[tuple[int, int, int, int]]:
        """Machine, node before, node and seconds. A negative node is the machine's start."""
        net, kept = self._net, self._kept
        seconds = np.asarray(self._arrays["setup"]).reshape(
            -1, self._width if self.has_setups else 1
        )
        on, own = net.option_machine[net.choice_option[kept]], np.asarray(self._arrays["machine"])
        return [
            (on[y], kept[x] if x < self.size else -x, kept[y], seconds[x, y])
            for x, y in np.argwhere(seconds)
            if own[y] == (own[x] if x < self.size else x)
        ]

    def _setups(self, machine: Counts) -> Counts:
        """As `kernel.timing.setup_after`, for each pair of nodes."""
        net = self._net
        option = net.choice_option[self._kept]
        on, step = net.option_machine[option], net.option_step[option]
        began = np.full(self._width - self.size, NOBODY)
        began[machine[on >= 0]] = net.times[(len(net.sequence) + on[on >= 0]) * ROW + LAST_STEP]
        last = np.append(step, began)[:, None]
        item = net.step_item[step]
        last_item = np.where(last >= 0, net.step_item[last.clip(0)], -2 - last)
        time = np.append(net.option_setup, 0)[option] + last * 0
        for attribute, named in enumerate(net.attribute_named):
            values = net.item_value.reshape(net.attribute_count, -1)[attribute]
            first = net.changeover_start.reshape(-1, net.attribute_count)[on, attribute]
            old, new = values[last_item], values[item]
            cell = first + np.minimum(old, named) * (named + 1) + np.minimum(new, named)
            applies = (first >= 0) & (last != NOBODY) & ((old != new) | (old < named))
            time += np.append(net.changeover_time, 0)[np.where(applies, cell, -1)]
        seconds = -(-time // MICROSECONDS) * ((last != step) & (last != -2 - item) & (on >= 0))
        return np.pad(seconds, ((0, 0), (0, len(began)))).ravel()
