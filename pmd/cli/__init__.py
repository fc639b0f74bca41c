"""The `pmd` command."""

from pmd.cli.app import main

__all__ = ["main"]
