"""The [satisfaction] section."""

from pmd.settings.section import Section


class SatisfactionSettings(Section):
    give_up_percent: float = 0.0
