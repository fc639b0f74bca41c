"""From a plant's tables to the model's arrays, and from a stored plan to a starting point."""

from pmd.translate.translation import Translation, receipts_of, translate

__all__ = ["Translation", "receipts_of", "translate"]
