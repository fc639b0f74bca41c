"""From a problem to the arrays that the search works on."""
