"""Simulated annealing on the setups, with a linear programme for the quantities."""
