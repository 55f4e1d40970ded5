"""Choosing a treatment: the stored ones that hold for a part, in order of what they give it."""
