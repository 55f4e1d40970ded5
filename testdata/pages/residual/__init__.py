"""The chain from a measurement to the notch root, and the choice of a treatment."""
