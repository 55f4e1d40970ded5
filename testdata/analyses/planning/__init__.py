"""The plan of a series: where to start, what its aims need, and how far it has come."""
