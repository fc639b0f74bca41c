"""Released lots: whether the routings allow them, and whether they fit the day.

The sums here refuse only what certainly cannot fit. The solver finds what they miss.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal, localcontext
from typing import Any

import pandas as pd

from pmd.domain.errors import Issue
from pmd.domain.plant import Plant
from pmd.ingest.formats.cells import EXACT, tidy
from pmd.ingest.messages import counted, listed, quoted
from pmd.ingest.sheets.rows import Rows, serial_key

Step = tuple[str, str]

_OPTION = ["part", "step", "machine"]


def match_routings(released: Rows, options: pd.DataFrame) -> None:
    """Check each row against the routings, and spell its step as they do."""
    steps: dict[str, dict[str, str]] = defaultdict(dict)
    machines: dict[Step, list[str]] = defaultdict(list)
    for part, step, machine in _records(options, *_OPTION):
        steps[part][serial_key(step)] = step
        machines[part, step].append(machine)
    for row, part, written, machine in released.values[_OPTION].dropna().itertuples(name=None):
        step = steps[part].get(serial_key(written))
        if not steps[part]:
            column, message = "part", f"{quoted(part)} has no routing, so it cannot be made"
        elif step is None:
            known = listed(steps[part].values())
            column, message = (
                "step",
                f"{quoted(written)} is no step of {quoted(part)}: it has {known}",
            )
        elif machine not in machines[part, step]:
            column, message = (
                "machine",
                (
                    f"{quoted(machine)} is not a machine for step {step} of {quoted(part)}; "
                    f"name one of {listed(machines[part, step])}"
                ),
            )
        else:
            released.values.at[row, "step"] = step
            continue
        released.fault(row, column, message, "not in the routings")


def misfits(plant: Plant, released: Rows) -> list[Issue]:
    if not plant.released["lots"].any():
        return []
    with localcontext(EXACT):
        work = _ReleasedWork(plant)
        found = [*work.machine_misfits(), *work.material_misfits()]
    issues = []
    for parts, message in found:
        rows = released.values.index[released.values["part"].isin(parts)]
        issues.append(
            released.sheet.issue(int(rows[0]), "lots", message, "released lots do not fit")
        )
    return issues


class _ReleasedWork:
    """Each misfit is the parts concerned, and a message."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._capacity: dict[str, Decimal] = dict(_records(plant.capacity, "machine", "minutes"))
        self._minutes: dict[Step, dict[str, Decimal]] = defaultdict(dict)
        routings = plant.routings[plant.routings["part"].isin(plant.released["part"])]
        for part, step, machine, minutes in _records(routings, *_OPTION, "minutes_per_lot"):
            self._minutes[part, step][machine] = minutes
        self._load: dict[str, Decimal] = defaultdict(Decimal)
        self._parts_on: dict[str, set[str]] = defaultdict(set)
        placed: Counter[Step] = Counter()
        for part, step, machine, lots in _records(plant.released, *_OPTION, "lots"):
            placed[part, step] += lots
            self._add(part, machine, lots * self._minutes[part, step][machine])
        # Every lot passes every step, so a part's busiest step sets the number for all.
        self._lots: Counter[str] = Counter()
        for (part, _), lots in placed.items():
            self._lots[part] = max(self._lots[part], lots)
        self._to_place: dict[Step, int] = {}
        for step, times in self._minutes.items():
            lots = self._lots[step[0]] - placed[step]
            if lots and len(times) == 1:
                [(machine, minutes)] = times.items()
                self._add(step[0], machine, lots * minutes)
            elif lots:
                self._to_place[step] = lots

    def _add(self, part: str, machine: str, minutes: Decimal) -> None:
        self._load[machine] += minutes
        self._parts_on[machine].add(part)

    def _room(self, machine: str) -> Decimal:
        return self._capacity[machine] - self._load.get(machine, 0)

    def machine_misfits(self) -> Iterator[tuple[set[str], str]]:
        overloaded = [machine for machine in self._load if self._room(machine) < 0]
        for machine in overloaded:
            message = (
                f"the released lots, through all their steps, need {tidy(self._load[machine]):f} "
                f"minutes of machine {quoted(machine)}, which has {self._capacity[machine]:f}; "
                "release fewer, or add capacity"
            )
            yield self._parts_on[machine], message
        if not overloaded:
            yield from self._choice_misfits()

    def _choice_misfits(self) -> Iterator[tuple[set[str], str]]:
        """Steps still to pass, on any of several machines."""
        by_choice: dict[frozenset[str], list[Step]] = defaultdict(list)
        for step in self._to_place:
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
        lot_size = dict(_records(self._plant.parts, "part", "lot_size"))
        draws: dict[str, dict[str, Decimal]] = defaultdict(dict)
        uses = _records(self._plant.part_materials, "part", "material", "quantity")
        for part, material, quantity in uses:
            if self._lots[part]:
                draws[material][part] = self._lots[part] * lot_size[part] * quantity
        for material, available in _records(self._plant.materials, "material", "available"):
            if (need := sum(draws[material].values(), Decimal(0))) > available:
                message = (
                    f"the released lots need {tidy(need):f} of material {quoted(material)}, and "
                    f"{available:f} is available; release fewer, or correct what is available"
                )
                yield set(draws[material]), message


def _records(table: pd.DataFrame, *columns: str) -> Iterator[Any]:
    return zip(*(table[column].tolist() for column in columns), strict=True)
