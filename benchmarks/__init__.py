"""Benchmarks of plan quality, speed and memory."""
