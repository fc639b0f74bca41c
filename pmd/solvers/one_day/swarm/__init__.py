"""The outer level: particles that say where each run of the local search starts.

On a large plant the time allows only two particles, or one for each core, and three generations.
So what runs there is mostly annealing.
"""
