"""Checks a plan against the plant's tables, in exact arithmetic.

It shares no code with the model, the translation or the solvers, so that their faults are not its
faults too.
"""

from pmd.verify.verdict import WrongPlanError, faults_of, verify_result

__all__ = ["WrongPlanError", "faults_of", "verify_result"]
