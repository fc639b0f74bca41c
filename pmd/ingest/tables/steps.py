"""The steps of each routing: which rows are one step, and in what order lots pass them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import groupby

import pandas as pd

from pmd.ingest.messages import listed, quoted, setting
from pmd.ingest.sheets.rows import Rows, by_row, serial_key
from pmd.ingest.values.exact import Amount, shown


class Routes:
    """Each item's steps and their machines, for the files that name them."""

    def __init__(self, options: pd.DataFrame) -> None:
        self.options = options

    @cached_property
    def _machines(self) -> dict[str, dict[str, list[str]]]:
        found: dict[str, dict[str, list[str]]] = defaultdict(dict)
        for item, step, machine in self.options[["item", "step", "machine"]].to_numpy().tolist():
            found[item].setdefault(step, []).append(machine)
        return found

    def steps(self, item: str) -> list[str]:
        return in_order(list(self._machines.get(item, ())))

    def machines(self, item: str, step: str) -> list[str]:
        return self._machines[item][step]

    def spellings(self, written: str, item: str | None) -> list[str]:
        """How the routings spell a step of this item, or of any."""
        steps = self._machines.get(item, ()) if item else self.options["step"].unique()
        return [step for step in steps if serial_key(step) == serial_key(written)]

    def no_step(self, written: str | None, item: str | None) -> str:
        if item is None:
            return f"{quoted(written)} is no step of any item"
        if not self.steps(item):
            return f"{quoted(item)} has no routing, so it has no step to run"
        return f"{quoted(written)} is no step of {quoted(item)}: it has {listed(self.steps(item))}"

    def no_machine(self, item: str, step: str) -> str:
        able = listed(filter(None, self.machines(item, step)))
        advice = f"name one of {able}" if able else "it is done outside"
        return f"is not a machine for step {step} of {quoted(item)}; {advice}"


def step_names(rows: Rows) -> pd.Series:
    """By row. With a sequence column, the rows come in its order."""
    if "sequence" not in rows.values or (rows.has("step") and not rows.has("sequence")):
        rows.require("step")
        _warn_of_shared_names(rows)
        return rows.values["step"]
    rows.require("sequence")
    routes: dict[str, list[tuple[Amount, int, str | None]]] = defaultdict(list)
    for row, item, sequence, name in rows.records("item", "sequence", "step"):
        if sequence is not None:
            routes[item].append((sequence, row, name))
    names = {}
    for route in routes.values():
        route.sort()
        steps = dict.fromkeys((sequence, serial_key(name or "")) for sequence, _, name in route)
        plain = [name for _, name in steps]
        uses = Counter(plain)
        is_misleading = in_order(list(uses)) != list(uses)
        for sequence, row, name in route:
            is_enough = name and uses[serial_key(name)] == 1 and not is_misleading
            names[row] = name if is_enough else f"{shown(sequence)} {name or ''}".strip()
    if rows.has("step"):
        rows.notes.append(f"steps are ordered and told apart by {rows.header('sequence')}")
    return pd.Series(names, dtype=object)


def in_order(steps: list[str]) -> list[str]:
    """Numbered steps, such as 10 and 20 or OP10 and OP20, in their order. Others as they come."""
    found = [re.fullmatch(r"(\D*)([0-9]{1,18})", step) for step in steps]
    numbered = [match for match in found if match]
    if len(numbered) < len(steps) or len({match[1] for match in numbered}) > 1:
        return steps
    return [match[0] for match in sorted(numbered, key=lambda match: int(match[2]))]


def in_routing_order(options: pd.DataFrame) -> pd.DataFrame:
    """The same rows, with each item's steps first appearing in their order."""
    places: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for at, (item, step) in enumerate(zip(options["item"], options["step"], strict=True)):
        places[item][step].append(at)
    order = list(range(len(options)))
    for steps in places.values():
        if len(steps) > 1 and (passed := in_order(list(steps))) != list(steps):
            moved = [at for step in passed for at in steps[step]]
            for place, at in zip(sorted(moved), moved, strict=True):
                order[place] = at
    return options.iloc[order]


def _warn_of_shared_names(rows: Rows) -> None:
    """An operation's name is free text, so two steps may have the same."""
    steps = rows.values["step"].dropna()
    worded = steps.isin([step for step in steps.unique() if not re.search(r"\d", step)])
    routes: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for item, entry in zip(
        rows.values["item"][steps.index[worded]], by_row(steps[worded]), strict=True
    ):
        routes[item].append(entry)
    is_settled = rows.sheet.layout.is_settled("step")
    for item, route in routes.items():
        if repeat := _first_repeat(route, apart=is_settled):
            message = (
                f"{quoted(item)} has {quoted(repeat[1])} in several rows, which are read as one "
                "step with a choice of machines; if lots pass them in turn, add a sequence "
                "column. Otherwise, keep such rows together"
            )
            if not is_settled:
                message += ", and set " + setting(
                    f"step = {rows.header('step')}", "input.columns.routings"
                )
            rows.warn(repeat[0], "step", message, "steps share a name")
            return


def _first_repeat(route: Iterable[tuple[int, str]], apart: bool) -> tuple[int, str] | None:
    if apart:
        route = [next(run) for _, run in groupby(route, key=lambda entry: entry[1])]
    first: dict[str, int] = {}
    return next(((row, step) for row, step in route if first.setdefault(step, row) != row), None)
