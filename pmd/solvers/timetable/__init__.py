"""The search for a timetable."""
