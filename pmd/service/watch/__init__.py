"""Which input files have changed, and whether they have been planned."""
