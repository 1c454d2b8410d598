"""The search where the timetable matters: days, stops, and the moves that change them."""
