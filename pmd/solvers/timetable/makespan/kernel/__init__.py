"""The compiled tabu search."""
