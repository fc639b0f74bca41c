"""Handing a plan's next work orders and purchases to the ERP."""

from pmd.release.formats import FORMATS
from pmd.release.outbox import note_returns, undo_release
from pmd.release.releasing import Released, release_plan

__all__ = ["FORMATS", "Released", "note_returns", "release_plan", "undo_release"]
