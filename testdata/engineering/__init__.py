"""Formulas, fits and finite elements as pure functions. Nothing here imports Django.

Units are mm, MPa and cycles. Tension is positive, depth runs inward, lg is log₁₀.
"""
