"""The checks of a timetable, which share no code with the search."""
