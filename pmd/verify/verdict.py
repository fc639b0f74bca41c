"""Runs every check, and refuses a plan that fails one."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import MAX_PREC, localcontext
from itertools import islice

import pandas as pd
from pandera.errors import SchemaErrors

from pmd.domain.errors import PmdError
from pmd.domain.part_units import in_whole_units, places_of, tables_in_whole_units
from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.schemas.outputs import OUTPUTS
from pmd.settings.solver import Policy
from pmd.verify import headline, pegging, production, supply, tables, work_lists
from pmd.verify.lines import Lines, unknown_lines, with_order_rows
from pmd.verify.plant_facts import PlantFacts
from pmd.verify.recount import Recount
from pmd.verify.timetable import floor, rules
from pmd.verify.timetable.clock_facts import ClockFacts
from pmd.verify.timetable.recount import TimetableRecount

MOST_FAULTS = 20


class WrongPlanError(PmdError):
    """A plan broke a rule or misstated a figure."""


def verify_result(
    plant: Plant,
    result: Result,
    policy: Policy,
    *,
    tiers_in_order: bool = False,
    frozen_from: pd.DataFrame | None = None,
) -> None:
    """With `tiers_in_order`, no later tier may hold a unit that an earlier one could take.
    `frozen_from` has the operations of the plan whose frozen zone holds."""
    faults = faults_of(plant, result, policy, tiers_in_order=tiers_in_order)
    if frozen_from is not None:
        faults += floor.thawed(result, frozen_from)
    if faults:
        raise WrongPlanError(
            "The plan failed verification and is not kept. This is a fault in pmd, not in the "
            "input; another --solver or --seed may get round it.\n"
            + "\n".join(f"  {fault}" for fault in faults)
        )


def faults_of(
    plant: Plant, result: Result, policy: Policy, *, tiers_in_order: bool = False
) -> list[str]:
    """The first faults of a plan. Empty if it is right."""
    with localcontext(prec=MAX_PREC):  # Sums and products of decimals are then exact.
        facts = PlantFacts(in_whole_units(plant))
        result = replace(result, **tables_in_whole_units(plant, result))
        faults = _faults(facts, result, policy, tiers_in_order, places_of(plant))
        return list(islice(faults, MOST_FAULTS))


def _faults(
    facts: PlantFacts,
    result: Result,
    policy: Policy,
    tiers_in_order: bool,
    places: Mapping[str, int],
) -> Iterator[str]:
    shipments = with_order_rows(facts, facts.numbered(result.schedule_shipments, "day"))
    if malformed := list(_malformed(facts, result, shipments)):
        yield from malformed  # Nothing can be added up from such tables.
        return
    lines = Lines(facts, shipments)
    yield from lines.broken_rules()
    if tiers_in_order:
        yield from lines.passed_over(policy)
    recount: Recount
    if facts.plant.timetable:
        recount = timed = TimetableRecount(ClockFacts(facts), result, shipments)
        yield from rules.broken_rules(timed)
        yield from floor.broken_rules(timed, result)
    else:
        recount = Recount(facts, result, shipments)
        yield from production.broken_rules(recount)
        yield from work_lists.false_sequences(recount, result)
        yield from work_lists.false_releases(recount, result)

    yield from headline.false_figures(recount, lines, result)
    yield from lines.false_first_day(result.plan_orders, policy)
    yield from lines.false_promises(result.promises)
    if (shipments["days_late"] != lines.days_late()).any():
        yield "schedule_shipments has the wrong days_late"
    yield from tables.false_figures(recount, lines, result)
    yield from supply.broken_rules(recount, result, places)
    yield from pegging.false_pegs(recount, result)
    yield from pegging.false_shortages(recount, lines, result)
    yield from _schema_faults(result)


def _malformed(facts: PlantFacts, result: Result, shipments: pd.DataFrame) -> Iterator[str]:
    choices = {"schedule_builds": "lots", "schedule_lots": "lots", "schedule_shipments": "units"}
    for name, column in choices.items():
        table = getattr(result, name)
        if table[column].dtype != "int64" or (table[column] <= 0).any():
            yield f"{name}.{column} holds more than whole numbers from 1"
        if not facts.day_of(table["day"]).between(0, facts.days - 1).all():
            yield f"{name} has a day outside the horizon"
    if (result.promises["planned"] % 1).any():
        yield "promises has a smaller part of a unit than is ordered"
    if (shipments["row"] < 0).any() or shipments.duplicated(["row", "day", "ships_at"]).any():
        yield "schedule_shipments has a line that is not in the order book, or twice on one day"
    yield from unknown_lines(facts, result)
    yield from production.unknown(facts, result)
    yield from supply.unknown(facts, result)
    if facts.plant.timetable:
        yield from rules.malformed(facts, result)


def _schema_faults(result: Result) -> Iterator[str]:
    for name, schema in OUTPUTS.items():
        try:
            schema.validate(getattr(result, name), lazy=True, inplace=True)
        except SchemaErrors as errors:
            for _, case in errors.failure_cases.head(MOST_FAULTS).iterrows():
                yield f"{name}.{case['column']}: {case['failure_case']} fails {case['check']}"
