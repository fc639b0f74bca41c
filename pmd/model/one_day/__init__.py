"""One day of a two-level plant, which has a quicker search of its own."""
