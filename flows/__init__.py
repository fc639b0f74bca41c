"""Prefect flows, tasks and deployments."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pmd.flows.environment import set_defaults

if TYPE_CHECKING:
    from pmd.flows.plan import plan_flow, run_plan
    from pmd.flows.session import prefect_session

__all__ = ["plan_flow", "prefect_session", "run_plan"]

# Prefect reads the environment once, when it is imported.
set_defaults()

_MODULE_OF = {"plan_flow": "plan", "run_plan": "plan", "prefect_session": "session"}


def __getattr__(name: str) -> Any:
    """Import on first use: the server's process lives in this package and needs none of it."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
