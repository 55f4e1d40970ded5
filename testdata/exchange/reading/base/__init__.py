"""What every stage shares: cells, numbers and words, the user's choices, and the result."""
