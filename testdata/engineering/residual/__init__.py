"""Residual stress: from raw readings to a profile, and from a witness to the notch root."""
