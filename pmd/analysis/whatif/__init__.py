"""What a change to capacity, materials or orders would gain."""
