"""The tuned nested swarm. docs/solvers.md describes it."""
