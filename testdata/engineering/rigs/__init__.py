"""What a testing machine's record of one specimen gives: a tensile curve, a cycle log, loops."""
