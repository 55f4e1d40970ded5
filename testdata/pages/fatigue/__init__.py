"""S-N curves, endurance limits, strain-life and notch life."""
