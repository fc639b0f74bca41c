"""Running unattended: watching the folder, the schedule, alerts, and the processes behind them."""

from pmd.service.environment import set_defaults

# Prefect reads the environment once, when it is imported.
set_defaults()
