"""The compiled annealing, and the simplex method that prices each of its moves."""
