"""The working day: the crew, its clock, and the rules of a timetable."""
