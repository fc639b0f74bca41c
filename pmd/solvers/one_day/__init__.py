"""`auto`, `swarm` and `exact` for one day of a two-level plant."""
