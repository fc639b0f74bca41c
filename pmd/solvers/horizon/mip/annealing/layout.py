"""The programme without its setup columns, scaled, as the kernels take it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Counts, Floats, owners
from pmd.solvers.horizon.mip.annealing.kernels.choices import Choices
from pmd.solvers.horizon.mip.annealing.kernels.simplex import NO_LIMIT
from pmd.solvers.horizon.mip.annealing.kernels.tableau import COUNTERS, Tableau
from pmd.solvers.horizon.mip.annealing.scaling import scales
from pmd.solvers.horizon.mip.grids import ABSENT, write
from pmd.solvers.horizon.mip.programme import Programme
from pmd.solvers.mip.matrix import Matrix

LOG_WORDS = 2**22
PERTURBATION = 1e-7  # of the costs, so that the simplex method does not circle among ties


class State(NamedTuple):
    setups: Counts  # by option and day
    values: Floats  # by column of the layout, in its scale


class Layout:
    def __init__(self, programme: Programme, matrix: Matrix) -> None:
        self.programme, self._matrix = programme, matrix
        made = programme.production
        is_column = np.ones(len(matrix.gain), np.bool_)
        write(is_column, made.setup, False)
        write(is_column, programme.builder.one, False)
        row = owners(matrix.row_start)
        is_row = np.bincount(row, is_column[matrix.column], len(matrix.limit)) > 0
        write(is_row, made.only_if_set_up, False)
        self._columns, self._rows = np.flatnonzero(is_column), np.flatnonzero(is_row)
        self._number = _renumbering(is_column)
        is_entry = is_row[row] & is_column[matrix.column]
        self._row, self._slot = (
            _renumbering(is_row)[row[is_entry]],
            self._number[matrix.column[is_entry]],
        )
        self._row_scale, self._unit = scales(
            self._row, self._slot, matrix.coefficient[is_entry], len(self._rows), len(self._columns)
        )
        self._entry = (
            matrix.coefficient[is_entry] * self._row_scale[self._row] / self._unit[self._slot]
        )
        gain = matrix.gain[self._columns] / self._unit
        noise = np.random.default_rng(0).uniform(0.5, 1, len(gain))
        typical = np.quantile(np.abs(gain[gain != 0]), 0.1) if gain.any() else 1.0
        self._gain = gain - PERTURBATION * typical * noise
        self.choices = self._choices(_renumbering(is_row))

        is_rounded = matrix.is_whole[self._columns]
        self._item, self._day = programme.item_and_day(len(matrix.gain))
        order = np.lexsort((self._day[self._columns], self._item[self._columns]))
        self.every_whole_column = order[is_rounded[order]]
        order = np.argsort(self.choices.whole_day, kind="stable")
        self.small_whole_columns = self.choices.whole_column[order]

    def state_of(self, values: Floats) -> State:
        setup = self.programme.production.setup
        setups = (setup != ABSENT) & (values[setup] > 0.5)
        return State(setups.astype(np.int64), values[self._columns] * self._unit)

    def values_of(self, state: State) -> Floats:
        values = self._matrix.lower.copy()
        values[self._columns] = state.values / self._unit
        write(values, self.programme.production.setup, state.setups)
        return values

    def loss_per_setup(self, state: State, objective: float) -> float:
        """Against the order book, and no more than setup costs can explain."""
        runs = state.setups.sum(axis=1)
        loss, paid = abs(objective), float(self.choices.setup_cost @ runs)
        return (min(loss, 4 * paid) if paid else loss) / max(int(runs.sum()), 1)

    def choices_with_room(self) -> Choices:
        """The choices, with working arrays of their own for one thread."""
        c = self.choices
        return c._replace(moved=c.moved.copy(), moved_day=c.moved_day.copy(), loose=c.loose.copy())

    def empty_tableau(self, seed: int) -> Tableau:
        rows, slots = len(self._rows), len(self._columns)
        row_words, slot_words = slots // 64 + 1, rows // 64 + 1
        sizes = {
            **dict.fromkeys(("value", "lower", "upper", "place"), rows + slots),
            **dict.fromkeys(("ceiling", "slope", "nonbasic"), slots),
            "objective": 1,
            "basic": rows,
            "row_bits": rows * row_words,
            "slot_bits": slots * slot_words,
            "is_set_up": self.choices.run.size,
        }
        *starts, end = np.cumsum([rows * slots, *sizes.values()]).tolist()
        reals, counters = np.zeros(end), np.zeros(1, COUNTERS)
        counters["random_state"] = np.random.default_rng(seed).integers(2**63)
        return Tableau(
            reals=reals,
            words=reals.view(np.int64),
            **dict(zip(sizes, starts, strict=True)),
            rows=rows,
            slots=slots,
            row_words=row_words,
            slot_words=slot_words,
            suspects=np.zeros(slot_words, np.int64),
            log=np.zeros(LOG_WORDS, np.int64),
            found=np.zeros(rows + slots, np.int64),
            counters=counters,
        )

    def fill(self, t: Tableau, state: State, fixed: Counts) -> None:
        """Start the tableau from the rows' basis, with the setups and `fixed` columns held."""
        c, variables = self.choices, t.rows + t.slots
        t.reals[:] = 0
        t.reals[self._row * t.slots + self._slot] = self._entry
        np.bitwise_or.at(
            t.words, t.row_bits + self._row * t.row_words + self._slot // 64, 1 << self._slot % 64
        )
        np.bitwise_or.at(
            t.words, t.slot_bits + self._slot * t.slot_words + self._row // 64, 1 << self._row % 64
        )
        np.bitwise_or.at(t.suspects, np.arange(t.rows) // 64, 1 << np.arange(t.rows) % 64)

        ceiling = c.most.copy()
        ceiling[c.run[(c.run != ABSENT) & (state.setups == 0)]] = 0
        limit = self._matrix.limit[self._rows] * self._row_scale
        lower = np.append(c.least, np.where(self._matrix.is_equation[self._rows], limit, -NO_LIMIT))
        upper, is_made = np.append(ceiling, limit), state.setups > 0
        np.subtract.at(upper, c.load[is_made], c.setup_minutes[is_made])
        lower[fixed] = upper[fixed] = np.rint(state.values[fixed] / c.unit[fixed]) * c.unit[fixed]
        value = np.where(self._gain > 0, upper[: t.slots], lower[: t.slots])
        activity = np.bincount(self._row, self._entry * value[self._slot], t.rows)

        for start, numbers in (
            (t.value, np.append(value, activity)),
            (t.lower, lower),
            (t.upper, upper),
            (t.ceiling, ceiling),
            (t.slope, self._gain),
        ):
            t.reals[start : start + len(numbers)] = numbers
        for start, words in (
            (t.place, np.append(np.arange(t.slots), ~np.arange(t.rows))),
            (t.basic, np.arange(t.slots, variables)),
            (t.nonbasic, np.arange(t.slots)),
            (t.is_set_up, state.setups.ravel()),
        ):
            t.words[start : start + len(words)] = words
        t.reals[t.objective] = self._gain @ value - c.setup_cost @ state.setups.sum(axis=1)

    def read(self, t: Tableau) -> State:
        setups = t.words[t.is_set_up :].reshape(self.choices.run.shape)
        return State(setups.copy(), t.reals[t.value : t.value + t.slots].copy())

    def _choices(self, row_number: Counts) -> Choices:
        programme, problem, matrix = self.programme, self.programme.problem, self._matrix
        made, count = programme.production, len(matrix.gain)
        run = np.where(made.setup == ABSENT, ABSENT, self._number[made.run])
        load_row = row_number[made.load[problem.option_machine]]
        item, day = programme.item_and_day(count)
        whole = np.flatnonzero(
            matrix.is_whole & ~programme.is_large(count) & (self._number[:count] != ABSENT)
        )
        whole = whole[np.lexsort((day[whole], item[whole]))]
        by_machine = np.argsort(problem.option_machine, kind="stable")
        by_component = np.argsort(problem.bom_component, kind="stable")
        item_ends = np.arange(problem.item_count + 1)
        return Choices(
            days=int(problem.days),
            items=np.union1d(item[whole], problem.option_item[(run != ABSENT).any(axis=1)]),
            lead_days=np.minimum(problem.item_lead_days, problem.days),
            step_start=problem.step_start,
            option_start=problem.option_start,
            option_item=problem.option_item,
            option_machine=problem.option_machine,
            machine_start=np.searchsorted(
                problem.option_machine[by_machine], np.arange(problem.machine_count + 1)
            ),
            machine_option=by_machine,
            bom_start=problem.bom_start,
            bom_component=problem.bom_component,
            use_start=np.searchsorted(problem.bom_component[by_component], item_ends),
            use_parent=problem.bom_parent[by_component],
            run=run,
            load=len(self._columns) + load_row,
            setup_minutes=problem.as_floats(problem.option_setup_minutes)[:, None]
            * self._row_scale[load_row],
            setup_cost=problem.option_setup_cost * programme.goal.counts_costs(problem),
            least=matrix.lower[self._columns] * self._unit,
            most=matrix.upper[self._columns] * self._unit,
            unit=self._unit,
            whole_start=np.searchsorted(item[whole], item_ends),
            whole_column=self._number[whole],
            whole_day=day[whole],
            moved=np.zeros(problem.item_count, np.int64),
            moved_day=np.zeros(problem.item_count, np.int64),
            loose=np.zeros(len(whole), np.int64),
        )


def _renumbering(is_kept: NDArray[np.bool_]) -> Counts:
    """The last entry keeps what is absent absent."""
    return np.append(np.where(is_kept, is_kept.cumsum() - 1, ABSENT), ABSENT)
