"""From the rows that were read to records: first planned and checked, then stored."""
