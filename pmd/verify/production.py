"""The rules for builds, lots, machines and stock."""

from collections import Counter
from collections.abc import Iterator

from pmd.domain.result import Result
from pmd.verify.plant_facts import Operation, PlantFacts, rows
from pmd.verify.recount import Recount


def unknown(facts: PlantFacts, result: Result) -> Iterator[str]:
    for item, step, machine in set(rows(result.schedule_lots, "item", "step", "machine")):
        if (item, step, machine) not in facts.times:
            yield f"{item} step {step} cannot run on {machine}"
    for name, kind in set(rows(result.schedule_builds, "item", "kind")) - facts.made:
        yield f"{kind} {name} is built, but cannot be made"


def broken_rules(recount: Recount) -> Iterator[str]:
    facts = recount.facts
    for (day, machine), load in recount.load.items():
        if load > (minutes := facts.capacity.get((day, machine), 0)):
            yield f"machine {machine} is loaded {load} of {minutes} minutes on day {day}"
    for (name, kind), days in recount.stock.items():
        for day, figures in days.items():
            if figures.stock < 0:
                yield f"{kind} {name} is {-figures.stock} short on day {day}"
                break
    yield from _out_of_date(recount)
    yield from _skipped_steps(recount)
    yield from _lost_releases(recount)
    yield from _spare_lots(recount)


def _out_of_date(recount: Recount) -> Iterator[str]:
    facts = recount.facts
    for (day, key), lots in recount.builds.items():
        is_closed = key in facts.dated and not facts.may_start(key, day)
        if is_closed and lots > facts.released_lots[key] * (day == 0):
            yield f"{key[0]} starts on day {day}, when it has no valid bill or routing"
    for day, operation in recount.lots:
        if facts.routed_as[operation[0]] in facts.dated and not facts.is_valid(operation, day):
            yield "{} step {} cannot run on {} on day {}".format(*operation, day)


def _skipped_steps(recount: Recount) -> Iterator[str]:
    unpassed = Counter[tuple[int, str, str]]()
    for (day, key), lots in recount.builds.items():
        for step in recount.facts.route(key, day):
            unpassed[day, key[0], step] += lots - (0 if day else recount.done[key[0], step])
    for (day, (item, step, _)), lots in recount.lots.items():
        unpassed[day, item, step] -= lots
    for (day, item, step), lots in unpassed.items():
        if lots:
            yield f"{item} step {step} runs other lots than are built on day {day}"


def _lost_releases(recount: Recount) -> Iterator[str]:
    """Lots that a later step's row calls done may be any of this step's."""
    waiting: Counter[Operation] = Counter()
    excused = recount.done.copy()
    for item, step, machine, lots, done in recount.facts.released:
        waiting[item, step, machine] += lots - done
        excused[item, step] -= done
    for (item, step, machine), lots in waiting.items():
        excused[item, step] -= max(0, lots - recount.lots[0, (item, step, machine)])
        if excused[item, step] < 0:
            yield f"{item} step {step} has lost released lots on {machine}"


def _spare_lots(recount: Recount) -> Iterator[str]:
    """If any lot can go, the last one can."""
    released = recount.facts.released_lots
    last_build = {key: day for day, key in sorted(recount.builds)}
    for key, day in last_build.items():
        item = recount.facts.items[key]
        arrival = day + (item.lead_days or 0)
        levels = [
            figures.stock - recount.choices.kept(key, when)
            for when, figures in recount.stock[key].items()
            if when >= arrival
        ]
        is_released = day == 0 and recount.builds[0, key] <= released[key]
        if min(levels, default=item.lot_size) >= item.lot_size and not is_released:
            yield f"{key[1]} {key[0]} has a lot that no order needs"
