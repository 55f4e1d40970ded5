"""The pages of a batch, its specimens, tests and measurements."""
