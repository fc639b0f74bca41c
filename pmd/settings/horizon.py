"""The [horizon] section."""

from pydantic import Field, NaiveDatetime

from pmd.settings.section import Section

MAX_DAYS = 400


class HorizonSettings(Section):
    days: int = Field(default=1, ge=1, le=MAX_DAYS)
    """Calendar days, from the planning day on."""
    late_percent_per_day: float = Field(default=2, ge=0, le=100)
    """Of a unit's margin, for lines with no late_cost."""
    build_ahead_days: int | None = Field(default=None, ge=0)
    """Leaves out lines that are due more than this after the horizon."""
    ship_days: str | None = None
    """The weekdays on which orders leave, as in "Mon-Fri". Left out, every day."""
    timetable: bool | None = None
    """Left out, it is on for a plant that has something which only a timetable can honour."""
    now: NaiveDatetime | None = None
    """On the plant's wall clock. Nothing is planned before it."""
    frozen_hours: float = Field(default=0, ge=0, le=24 * MAX_DAYS)
    """What the latest plan starts this soon keeps its machine, and its order on it."""
    release_grace_days: int = Field(default=3, ge=0)
    """How long released work may take to come back in the ERP's export."""
