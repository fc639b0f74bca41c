"""The inner search, which earns nearly all of a plan's quality: simulated annealing."""
