"""Living through a horizon on a simulated floor."""
