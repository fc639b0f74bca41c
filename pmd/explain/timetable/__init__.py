"""A timetable's own tables, and its tables by day."""
