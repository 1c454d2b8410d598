"""The local web app: a thin layer on the readers, the planner and the writers."""
