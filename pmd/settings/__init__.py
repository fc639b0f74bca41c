"""pmd.toml, one module for each of its sections."""

from pmd.settings.file import Settings, load_settings

__all__ = ["Settings", "load_settings"]
