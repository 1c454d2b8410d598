"""First plans with a structure that inserting one site at a time would rarely find."""
