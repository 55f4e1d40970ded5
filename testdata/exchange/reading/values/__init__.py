"""From the cells of one column to values in the field's own unit."""
