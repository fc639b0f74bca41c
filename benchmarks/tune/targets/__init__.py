"""A module for each search that can be tuned. It defines:

TUNED           today's settings: a frozen dataclass, as `benchmarks.tune.knobs` describes
PLANTS          the names of the default plants
load(folder)    its problem
value(problem, settings, solver)    what a solve with these settings and `SolverSettings` earns
is_used(name, problems)             optional: False for a knob that these problems do not feel
"""
