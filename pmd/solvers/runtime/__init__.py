"""Threads, clocks and compiling."""
