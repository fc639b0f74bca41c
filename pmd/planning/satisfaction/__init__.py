"""Giving up a stated share of value to fill more order lines completely."""
