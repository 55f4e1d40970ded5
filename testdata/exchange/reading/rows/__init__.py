"""From the columns' values to whole rows, and the checks that need several columns."""
