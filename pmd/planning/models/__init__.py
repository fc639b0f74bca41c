"""One way to solve, and to compare plans, whether the problem is one day or a horizon."""

from typing import Any, TypeAlias

from pmd.model import Problem
from pmd.planning.models.horizon import HorizonModel
from pmd.planning.models.interface import AnyPlan, AnyPreferences, AnyProblem, AnySolution, Model
from pmd.planning.models.one_day import OneDayModel

__all__ = ["AnyModel", "AnyPlan", "AnyPreferences", "AnyProblem", "AnySolution", "model_of"]

AnyModel: TypeAlias = Model[Any, Any, Any]


def model_of(problem: AnyProblem) -> AnyModel:
    return OneDayModel(problem) if isinstance(problem, Problem) else HorizonModel(problem)
