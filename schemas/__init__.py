"""pandera models of every input and output table."""
