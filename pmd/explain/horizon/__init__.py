"""The tables of a schedule."""
