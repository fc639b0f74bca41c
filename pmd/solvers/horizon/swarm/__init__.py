"""The outer level of the search: particles that hold lots, and their annealing runs."""
