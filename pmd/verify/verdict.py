"""Runs every check, and refuses a plan that fails one."""

from collections.abc import Iterator
from decimal import MAX_PREC, localcontext
from itertools import islice

from pandera.errors import SchemaErrors

from pmd.domain.errors import PmdError
from pmd.domain.plant import Plant
from pmd.domain.result import Result
from pmd.schemas.outputs import OUTPUTS
from pmd.settings.solver import Policy
from pmd.verify import claims, lines, lots
from pmd.verify.ledger import Ledger

MOST_FAULTS = 20


class WrongPlanError(PmdError):
    """A plan broke a rule or misstated a figure."""


def verify_result(plant: Plant, result: Result, policy: Policy) -> None:
    if faults := faults_of(plant, result, policy):
        raise WrongPlanError(
            "The plan failed verification and is not kept. This is a fault in pmd, not in the "
            "input; another --solver or --seed may get round it.\n"
            + "\n".join(f"  {fault}" for fault in faults)
        )


def faults_of(plant: Plant, result: Result, policy: Policy) -> list[str]:
    """The first faults of a plan. Empty if it is right."""
    with localcontext(prec=MAX_PREC):  # Sums and products of decimals are then exact.
        return list(islice(_faults(plant, result, policy), MOST_FAULTS))


def _faults(plant: Plant, result: Result, policy: Policy) -> Iterator[str]:
    malformed = [*_bad_counts(result), *lines.unknown(plant, result), *lots.unknown(plant, result)]
    if malformed:  # Nothing can be added up from such tables.
        yield from malformed
        return
    ledger = Ledger(plant, result)
    yield from lines.broken_rules(plant, result, policy)
    yield from lots.broken_rules(ledger)
    yield from claims.false_figures(ledger, result)
    yield from _schema_faults(result)


def _bad_counts(result: Result) -> Iterator[str]:
    for counts in result.plan_orders["planned"], result.plan_lots["lots"]:
        if counts.dtype != "int64" or (counts < 0).any():
            yield f"the column {counts.name} holds more than whole numbers from 0"


def _schema_faults(result: Result) -> Iterator[str]:
    for name, schema in OUTPUTS.items():
        try:
            schema.validate(getattr(result, name), lazy=True, inplace=True)
        except SchemaErrors as errors:
            for _, case in errors.failure_cases.head(MOST_FAULTS).iterrows():
                yield f"{name}.{case['column']}: {case['failure_case']} fails {case['check']}"
