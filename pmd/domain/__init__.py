"""What a user of the API holds: a plant, a result, and errors."""
