"""A file for each move. `metropolis` chooses among them."""
