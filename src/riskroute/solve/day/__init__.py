"""From flights to a timetable."""
