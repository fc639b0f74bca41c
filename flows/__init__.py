"""Prefect flows, tasks and deployments."""

import pmd.service  # noqa: F401  It turns telemetry off, which must come before Prefect's import.
from pmd.flows.plan import plan_flow, run_plan
from pmd.service.processes.session import prefect_session

__all__ = ["plan_flow", "prefect_session", "run_plan"]
