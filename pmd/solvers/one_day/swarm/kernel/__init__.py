"""The compiled inner search. Python calls it only through the entry point in `search`."""
