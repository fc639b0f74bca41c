"""The planning page: one more caller of `planning` and `analysis`, with no rule of its own."""
