"""Sources, materials, lots, geometries and treatments."""
