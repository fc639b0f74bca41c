"""The [satisfaction] section."""

from pydantic import Field

from pmd.settings.section import Section


class SatisfactionSettings(Section):
    give_up_percent: float = Field(default=0.0, ge=0, le=100)
    """The most throughput that a plan may give up to fill more order lines completely."""
