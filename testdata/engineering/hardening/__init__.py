"""The gain in the endurance limit from surface hardening."""
