"""Notchbook: the records of a metal-fatigue lab and what follows from them."""

__version__ = "1.2.0"
