"""`auto`, `swarm` and `exact` for several days and bills of any depth."""
