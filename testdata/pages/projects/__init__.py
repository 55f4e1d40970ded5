"""The lab's projects, and the other sources."""
