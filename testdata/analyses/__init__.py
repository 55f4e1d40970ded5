"""Records in, engineering results out: the only bridge between the two."""
