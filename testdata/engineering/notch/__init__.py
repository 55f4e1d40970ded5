"""Stress concentration: handbook values of Kt and estimates of Kf."""
