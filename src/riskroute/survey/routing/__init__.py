"""The order in which an area's lines are flown, and the time and batteries that this takes."""
