"""Substitutes, for solvers that know only one bill for each item."""
