"""Importing tables, and the imports as records."""
