"""One module for each command, holding a function of the same name.

`pmd --help` imports them all, so they import what is heavy inside the function.
"""
