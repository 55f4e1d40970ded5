"""Charts of a lot's properties."""
