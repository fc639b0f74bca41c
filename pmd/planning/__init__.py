"""The one way from a plant folder to a stored plan."""
