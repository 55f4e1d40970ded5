"""The records of testing machines: adding them, evaluating them, and accepting their values."""
