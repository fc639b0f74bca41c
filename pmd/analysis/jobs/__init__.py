"""Solves as independent jobs, here or on a Dask cluster."""
