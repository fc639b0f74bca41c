"""Storing a run: first durably beside the database, then in it."""
