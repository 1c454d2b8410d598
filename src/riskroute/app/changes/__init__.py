"""What the user may change of a job, each as a change to its draft."""
