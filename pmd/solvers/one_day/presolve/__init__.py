"""The problem in the form that the solvers search: pooled lines, and amounts on grids."""
