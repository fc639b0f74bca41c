"""Tiers in order: which search each gets, and for how long."""
