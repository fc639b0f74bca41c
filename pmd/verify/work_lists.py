"""What the work lists say of their order and of released lots."""

from collections import Counter
from collections.abc import Iterator

from pmd.domain.result import Result
from pmd.verify.plant_facts import Operation, rows
from pmd.verify.recount import Recount


def false_sequences(recount: Recount, result: Result) -> Iterator[str]:
    facts, runs = recount.facts, recount.facts.numbered(result.schedule_lots, "day")
    runs = runs.sort_values("sequence", kind="stable")
    listed: Counter[tuple[int, str]] = Counter()
    last_step: dict[tuple[int, str, str], int] = {}
    columns = "day", "machine", "item", "step", "sequence"
    for day, machine, item, step, sequence in rows(runs, *columns):
        listed[day, machine] += 1
        if sequence != listed[day, machine]:
            yield f"the work list of {machine} on day {day} is not numbered from 1"
        position = facts.steps[facts.routed_as[item]].index(step)
        if position < last_step.get((day, machine, item), 0):
            yield f"the work list of {machine} on day {day} has {item} step {step} too late"
        last_step[day, machine, item] = position


def false_releases(recount: Recount, result: Result) -> Iterator[str]:
    """A step's released lots that are still to run, each on a machine that it was released to."""
    given: Counter[Operation] = Counter()
    at_step: Counter[tuple[str, str]] = Counter()
    for item, step, machine, lots, done in recount.facts.released:
        given[item, step, machine] += lots - done
        at_step[item, step] += lots
    at_step -= recount.done
    tables = {
        "schedule_lots": recount.facts.numbered(result.schedule_lots, "day"),
        "plan_lots": result.plan_lots.rename(columns={"part": "item"}),
    }
    for name, table in tables.items():
        stated: Counter[tuple[str, str]] = Counter()
        marked = rows(table[table["released"] != 0], "day", "item", "step", "machine", "released")
        for day, item, step, machine, lots in marked:
            stated[item, step] += lots
            if day or lots > given[item, step, machine]:
                yield f"{name} calls {lots} lots of {item} step {step} on {machine} released"
        for item, step in at_step.keys() | stated.keys():
            if (lots := at_step[item, step]) != stated[item, step]:
                yield f"{name}.released of {item} step {step} is {lots}, not {stated[item, step]}"
