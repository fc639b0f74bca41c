"""The compiled annealing of weighted tardiness, with setups."""
