"""The tables of a plan that the one-day search made."""
