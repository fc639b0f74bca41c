"""A bound and prices from the linear relaxation, for plants of any size."""
