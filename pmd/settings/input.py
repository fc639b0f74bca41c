"""The [input] section."""

from pmd.settings.section import Section


class InputSettings(Section):
    skip_bad_orders: bool = False
