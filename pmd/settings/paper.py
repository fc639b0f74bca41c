"""The [paper] section."""

from pmd.settings.section import Section


class PaperSettings(Section):
    particles: int = 300
