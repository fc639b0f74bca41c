"""Tuning a search's settings again, on any plants."""

from benchmarks.tune.command import main

__all__ = ["main"]
