"""What Prefect should find in the environment. The user's own values win."""

import os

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


def bypass_proxy(*hosts: str) -> None:
    """Keep calls to `hosts` away from any HTTP proxy that the environment names."""
    listed = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
    if listed.strip() != "*":
        joined = ",".join(dict.fromkeys(filter(None, [*listed.split(","), *hosts])))
        os.environ.update(no_proxy=joined, NO_PROXY=joined)
