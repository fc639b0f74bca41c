"""What Prefect should find in the environment. The user's own values win."""

import os

from pmd.service.proxy import bypass_proxy

_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}

# Runs still log to the server, where the UI shows them.
_QUIET_CONSOLE = {
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_INTERNAL_LOGGING_LEVEL": "CRITICAL",
}


def set_defaults() -> None:
    wants_logs = "PREFECT_LOGGING_LEVEL" in os.environ
    for name, value in (_NO_TELEMETRY | ({} if wants_logs else _QUIET_CONSOLE)).items():
        os.environ.setdefault(name, value)
    bypass_proxy("localhost", "127.0.0.1", "::1")
