"""The compiled search: it orders operations and chooses their machines."""
