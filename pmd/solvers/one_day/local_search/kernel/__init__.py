"""The compiled code. Python calls it only through the entry point in `phases`."""
