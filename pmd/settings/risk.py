"""The [risk] section: the noise under which a timetable's promises are tried."""

from pydantic import Field

from pmd.settings.section import Section


class RiskSettings(Section):
    run_time_percent: float = Field(default=20, ge=0, le=100)
    """How far a run's time strays from the routing's."""
    breakdown_percent: float = Field(default=2, ge=0, le=50)
    """The share of a machine's working time that it is broken down."""
    breakdown_hours: float = Field(default=4, gt=0, le=1000)
    """How long a breakdown lasts, on average."""
    scrap_percent: float = Field(default=0, ge=0, le=50)
    runs: int = Field(default=100, ge=0, le=10_000)
