"""The rules of each input table."""
