"""Whether a new order line can be taken, and by when."""
