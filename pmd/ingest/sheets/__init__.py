"""From cells to a table's typed rows: the header, the columns, and their checks."""
