"""The tables that put a plant on the clock."""
