"""The Concentration factors page."""
