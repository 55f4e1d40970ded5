"""The Service life page."""
