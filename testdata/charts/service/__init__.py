"""Charts of the life under a service load."""
