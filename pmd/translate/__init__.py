"""From a plant's tables to the model's arrays, and from a stored plan to a starting point."""
