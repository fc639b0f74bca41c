"""The [horizon] section."""

from pydantic import Field

from pmd.settings.section import Section

MAX_DAYS = 400


class HorizonSettings(Section):
    days: int = Field(default=1, ge=1, le=MAX_DAYS)
    """Calendar days, from the planning day on."""
    late_percent_per_day: float = Field(default=2, ge=0, le=100)
    """Of a unit's margin, for lines with no late_cost."""
    build_ahead_days: int | None = Field(default=None, ge=0)
    """Leaves out lines that are due more than this after the horizon."""
