"""A lot's properties with their evidence: results, adopted values and specifications."""
