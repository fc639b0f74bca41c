"""From a file's bytes to cells."""
