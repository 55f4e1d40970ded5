"""The axisymmetric finite-element model of a grooved or threaded bar or tube."""
