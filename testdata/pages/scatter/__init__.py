"""The ψ scatter page."""
