"""Whether the released lots fit the first day.

The sums here refuse only what certainly cannot fit. The solver finds what they miss.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import pandas as pd

from pmd.domain.errors import Issue
from pmd.domain.plant import Plant
from pmd.ingest.messages import counted, listed, quoted
from pmd.ingest.sheets.rows import Rows
from pmd.ingest.tables.in_force import DATES
from pmd.ingest.values.exact import shown

Step = tuple[str, str]


def misfits(plant: Plant, released: Rows) -> list[Issue]:
    if not plant.released["lots"].any():
        return []
    work = _ReleasedWork(plant)
    issues = []
    # In a timetable, they run for as long as they take.
    on_machines = () if plant.timetable else work.machine_misfits()
    for items, message in (*on_machines, *work.material_misfits()):
        row = released.values.index[released.values["item"].isin(items)][0]
        issues.append(released.sheet.issue(row, "lots", message, "released lots do not fit"))
    return issues


class _ReleasedWork:
    """Each misfit is the items concerned, and a message."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._capacity = {
            m: Fraction(time) for m, time in _records(plant.capacity, "machine", "minutes")
        }
        self._minutes: dict[Step, dict[str, Fraction]] = defaultdict(dict)
        self._setups: dict[tuple[Step, str], Fraction] = {}
        name = plant.routings.columns[0]
        option = (name, "step", "machine")
        routings = _valid_today(
            plant, plant.routings[plant.routings[name].isin(plant.released[name])]
        )
        for item, step, machine, minutes, setup, cycle_lots in _records(
            routings, *option, "minutes_per_lot", "setup_minutes", "lots_per_cycle"
        ):
            # What part cycles waste on top of this is for the solver to find.
            self._minutes[item, step][machine] = Fraction(minutes) / (cycle_lots or 1)
            self._setups[(item, step), machine] = Fraction(setup)
        self._load: dict[str, Fraction] = defaultdict(Fraction)
        self._parts_on: dict[str, set[str]] = defaultdict(set)
        released: Counter[Step] = Counter()
        done: Counter[Step] = Counter()
        pinned: dict[Step, dict[str, int]] = defaultdict(dict)
        for item, step, machine, lots, passed in _records(plant.released, *option, "lots", "done"):
            released[item, step] += lots
            done[item, step] += passed
            pinned[item, step][machine] = lots - passed
        # Every lot passes every step, so an item's busiest step sets the number for all.
        self._lots: Counter[str] = Counter()
        for (item, _), lots in released.items():
            self._lots[item] = max(self._lots[item], lots)
        self._under_way: Counter[str] = Counter()
        self._to_place: dict[Step, int] = {}
        for step in reversed(self._minutes):
            self._under_way[step[0]] = max(self._under_way[step[0]], done[step])
            # Lots that are done at a later step may be any of this step's.
            is_certain = self._under_way[step[0]] == done[step]
            lots = self._lots[step[0]] - self._under_way[step[0]]
            self._place(step, lots, pinned[step] if is_certain else {})

    def _place(self, step: Step, lots: int, pinned: dict[str, int]) -> None:
        times = self._minutes[step]
        if len(times) == 1:
            pinned = dict.fromkeys(times, lots)
        for machine, count in pinned.items():
            if count:
                self._load[machine] += count * times[machine] + self._setups[step, machine]
                self._parts_on[machine].add(step[0])
        if lots > sum(pinned.values()):
            self._to_place[step] = lots - sum(pinned.values())

    def _room(self, machine: str) -> Fraction:
        return self._capacity[machine] - self._load.get(machine, 0)

    def machine_misfits(self) -> Iterator[tuple[set[str], str]]:
        overloaded = [machine for machine in self._load if self._room(machine) < 0]
        for machine in overloaded:
            message = (
                f"the released lots, through all their steps, need {shown(self._load[machine])} "
                f"minutes of machine {quoted(machine)}, which has "
                f"{shown(self._capacity[machine])}; release fewer, or add capacity"
            )
            yield self._parts_on[machine], message
        if not overloaded:
            yield from self._choice_misfits()

    def _choice_misfits(self) -> Iterator[tuple[set[str], str]]:
        """Steps still to pass, on any of several machines."""
        by_choice: dict[frozenset[str], list[Step]] = defaultdict(list)
        for step in reversed(self._to_place):
            by_choice[frozenset(self._minutes[step])].append(step)
        least = {
            choice: sum(self._to_place[step] * min(self._minutes[step].values()) for step in steps)
            for choice, steps in by_choice.items()
        }
        for choice, steps in by_choice.items():
            need = sum(minutes for other, minutes in least.items() if other <= choice)
            stuck = [step for step in steps if not self._fits_alone(step)]
            if stuck or need > sum(map(self._room, choice)):
                part, step_name = step = (stuck or steps)[0]
                message = (
                    f"{counted(self._to_place[step], 'released lot')} of {quoted(part)} must "
                    f"still pass step {step_name}, and the machines {listed(sorted(choice))} have "
                    "no room left for that; release fewer, or add capacity"
                )
                yield {part}, message

    def _fits_alone(self, step: Step) -> bool:
        times = self._minutes[step]
        if 0 in times.values():
            return True
        whole_lots = sum(self._room(machine) // minutes for machine, minutes in times.items())
        return whole_lots >= self._to_place[step]

    def material_misfits(self) -> Iterator[tuple[set[str], str]]:
        plant = self._plant
        items, uses = (
            (plant.items, plant.bom)
            if plant.has_item_layout
            else (plant.parts, plant.part_materials)
        )
        lot_size = dict(_records(items, items.columns[0], "lot_size"))
        draws: dict[str, dict[str, Fraction]] = defaultdict(dict)
        replaceable = set(plant.substitutes["component"])
        for item, material, quantity in _records(_valid_today(plant, uses), *uses.columns[:3]):
            if (lots := self._lots[item] - self._under_way[item]) and material not in replaceable:
                drawn = lots * lot_size[item] * Fraction(quantity)
                draws[material][item] = draws[material].get(item, 0) + drawn
        for material, available in _limited_supply(plant).items():
            if (need := sum(draws[material].values(), Fraction(0))) > available:
                message = (
                    f"the released lots need {shown(need)} of material {quoted(material)}, and "
                    f"{shown(available)} is available; release fewer, or correct what is available"
                )
                yield set(draws[material]), message


def _valid_today(plant: Plant, rows: pd.DataFrame) -> pd.DataFrame:
    dates, today = rows.reindex(columns=DATES).astype("datetime64[s]"), pd.Timestamp(plant.day)
    return rows[~(dates["valid_from"] > today) & ~(dates["valid_to"] < today)]


def _limited_supply(plant: Plant) -> dict[str, Fraction]:
    """What there is on the first day of each thing that can be neither made nor bought by then."""
    stock = _records(plant.materials, "material", "available")
    if plant.has_item_layout:
        items = plant.items
        is_made = items["item"].isin([*plant.bom["parent"], *plant.routings["item"]])
        is_at_hand = items.filter(like="lead_").fillna(1).eq(0).any(axis=1)
        stock = _records(items[~is_made & ~is_at_hand], "item", "on_hand")
    supply = {name: Fraction(amount) for name, amount in stock}
    for name, day, quantity in _records(plant.receipts, "item", "date", "quantity"):
        if name in supply and day.date() == plant.day:
            supply[name] += Fraction(quantity)
    return supply


def _records(table: pd.DataFrame, *columns: str) -> Iterator[Any]:
    """An optional column that is not there holds 0."""
    values = (table[name].tolist() if name in table else [0] * len(table) for name in columns)
    return zip(*values, strict=True)
