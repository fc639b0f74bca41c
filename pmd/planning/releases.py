"""Released lots that cannot be finished, as a refusal of the input."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from pmd.domain.errors import InputError, Issue
from pmd.domain.plant import Plant
from pmd.model import ReleasedWorkDoesNotFit
from pmd.translate import Translation
from pmd.translate.arrays import Exact


@contextmanager
def refusing_unfit_releases(translation: Translation) -> Iterator[None]:
    """Raises an `InputError` that names the machines and the items that they lack."""
    plant = translation.plant
    try:
        yield
    except ReleasedWorkDoesNotFit as error:
        items = translation.catalogue.items[["kind", "item", "on_hand"]].to_numpy()
        reasons = [_too_little_time(plant, machine) for machine in error.machines]
        reasons += [_too_little_of(*items[item]) for item in error.items]
        raise _refusal(plant, reasons) from None


def _refusal(plant: Plant, reasons: list[str]) -> InputError:
    messages = [
        f"the released lots, with the steps that they have yet to pass, {reason}"
        for reason in reasons or ["do not fit the day's machines and materials"]
    ]
    file = f"released/{plant.day}.csv"
    return InputError(Issue("error", file, text, kind="released") for text in messages)


def _too_little_time(plant: Plant, machine: int) -> str:
    name, minutes = plant.capacity[["machine", "minutes"]].iloc[machine]
    return (
        f"do not fit the {_plain(minutes)} minutes of machine '{name}'; "
        "release fewer lots or give it more time"
    )


def _too_little_of(kind: str, name: str, available: Exact) -> str:
    return (
        f"need more than the {_plain(available)} available of {kind} '{name}'; "
        "release fewer lots or make more available"
    )


def _plain(amount: Exact) -> str:
    return f"{amount:f}" if isinstance(amount, Decimal) else f"{float(amount):.10g}"
