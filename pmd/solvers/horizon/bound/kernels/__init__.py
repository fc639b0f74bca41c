"""The compiled loops of the relaxation, and the arrays that they take."""
