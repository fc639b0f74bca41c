"""The compiled inner search. Only `search.advance` is called from Python."""
