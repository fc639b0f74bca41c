"""Whether a plant is one day of products, parts and materials, or needs a horizon."""

from typing import TypeAlias

from pmd.domain.plant import Plant
from pmd.settings.solver import Policy
from pmd.translate.arrays import day_numbers, optional
from pmd.translate.horizon import HorizonTranslation, translate_horizon
from pmd.translate.one_day import Translation, translate

AnyTranslation: TypeAlias = Translation | HorizonTranslation


def translation_of(plant: Plant, policy: Policy = "tiers") -> AnyTranslation:
    return translate(plant, policy) if _is_one_day(plant) else translate_horizon(plant, policy)


def _is_one_day(plant: Plant) -> bool:
    return not (
        plant.days > 1
        or plant.has_item_layout
        or (len(plant.receipts) and (day_numbers(plant.receipts["date"], plant.day) == 0).any())
        or optional(plant.routings, "setup_minutes").any()
        or optional(plant.routings, "setup_cost").any()
        or optional(plant.released, "done").any()
    )
