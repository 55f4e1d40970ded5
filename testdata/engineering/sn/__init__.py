"""S-N curves and endurance limits. Start at `curve.sn_curve` and `limit.endurance_limit`."""
