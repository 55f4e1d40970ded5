"""Material properties as certificates and tests state them, and what follows from several."""
